using Coppice.Barriers;
using static Coppice.Methods.Barrier.BarrierConstants;

namespace Coppice.Methods.Barrier;

/// <summary>One iteration: Mehrotra's predictor and corrector, Gondzio's centrality correctors, and the step.</summary>
/// <param name="system">The Newton system.</param>
/// <param name="policy">How to move.</param>
/// <param name="tolerance">The residual that the solve must reach.</param>
internal sealed class Stepper(NewtonSystem system, StepPolicy policy, double tolerance)
{
    private PathState _state;
    private Embedding _embedding;
    private Refinement _refinement = null!;

    /// <summary>Whether the last step has gone on to the factor and the first half of the first solve.</summary>
    private bool _factored;

    private static Aim Predictor => Aim.Affine(1, 1, -1);

    private Command FirstSolve => policy.Homogeneous
        ? new Command { Aim = Embedding.ResponseAim, Slot = Slot.Embedding, Source = Slot.Embedding }
        : new Command { Aim = Predictor, Slot = Slot.Second };

    public async ValueTask<PathState> StepAsync(PathState state)
    {
        _state = state;
        if (!_factored)
            await system.RunAsync(Factoring(), (Operation.Condense, FirstSolve));
        var direction = await FindDirectionAsync(await PredictAsync());
        var (steps, proximity) = await ChooseAsync(direction);
        if (policy.Guarded && steps.Shorter < Neighbourhood.BlockedStep && _state.Proximity > Neighbourhood.OffCentre)
        {
            direction = await RecentreAsync();
            (steps, proximity) = await ChooseAsync(direction);
        }
        _state.Proximity = proximity;
        _state.Balance = Regulariser.Rebalanced(_state.Balance, _refinement.RawErrors);
        await MoveAsync(direction, steps);
        return _state;
    }

    private async ValueTask<Direction> FindDirectionAsync(Direction predictor)
    {
        double centring = Centring(predictor);
        var direction = await SolveAsync(Corrector(predictor, centring), predictor);
        for (int k = 0; k < policy.Correctors && Reached(direction).Shorter < Step.LongEnough; k++)
        {
            var rival = await SolveAsync(Centrality(direction, centring), direction);
            if (!IsLonger(Reached(rival), Reached(direction)))
                break;
            direction = rival;
        }
        return _state.Refined == Refined.Final ? await FinishAsync(direction) : direction;
    }

    /// <summary>Completes the first solve, whose first half came with the factor, and finds the predictor.</summary>
    private async ValueTask<Direction> PredictAsync()
    {
        _refinement = new Refinement(system, AllowedError());
        var first = await system.ExpandAsync(FirstSolve);
        if (!policy.Homogeneous)
            return _state.Refined == Refined.All ? await _refinement.ImproveAsync(first) : first;
        _embedding = new Embedding(_state.Point, _state.Kappa, await _refinement.ImproveAsync(first));
        return await SolveAsync(Predictor, default);
    }

    private (Operation, Command) Factoring() =>
        (Operation.Factor, new Command { Regularisation = Regulariser.For(_state, policy) });

    private async ValueTask<Direction> SolveAsync(Aim aim, Direction last)
    {
        var direction = await system.SolveAsync(aim, last.OtherSlot, last.Slot);
        if (_state.Refined == Refined.All)
            direction = await _refinement.ImproveAsync(direction);
        if (!policy.Homogeneous)
            return direction;
        direction = direction with
        {
            Growth = aim.Kind == AimKind.Centrality ? last.Growth : 0,
            KappaChange = _embedding.KappaChange(aim, last),
        };
        double mix = _embedding.Mix(direction);
        var tally = await system.AddAsync(direction.Slot, mix, Slot.Embedding);
        return _embedding.Mixed(direction, mix, tally);
    }

    /// <summary>If refinement shortens the step, the correctors were working on the wrong direction.</summary>
    private async ValueTask<Direction> FinishAsync(Direction direction)
    {
        var refined = await _refinement.ImproveAsync(direction);
        if (Reached(refined).Shorter < Accuracy.IntactStep * Reached(direction).Shorter)
            _state.Refined = Refined.All;
        return refined;
    }

    /// <summary>
    /// Mehrotra's σ: the better the predictor does alone, the lower the corrector aims. Near the edge of the
    /// neighbourhood it aims higher, and also where the residuals lag behind the products.
    /// </summary>
    private double Centring(in Direction predictor)
    {
        double centring = Math.Max(Math.Pow(Decay(predictor, Reached(predictor)), Step.CentringExponent),
            Neighbourhood.CentringAtEdge * Math.Pow(_state.Proximity, Step.CentringExponent));
        if (_state.InEndgame && _state.Refined != Refined.None && !policy.OneStep && _state.Pairs > 0)
        {
            double ofResiduals = Math.Abs(_state.PrimalObjective - _state.DualObjective - _state.Products);
            centring = Math.Max(centring, Step.ResidualGapShare * ofResiduals / _state.Products);
        }
        return Math.Min(1, centring);
    }

    private Aim Corrector(in Direction predictor, double centring)
    {
        double share = policy.Homogeneous ? 1 - centring : 1;
        return Aim.Affine(share, share, -1) with
        {
            Kind = AimKind.Corrector,
            Level = centring * _state.Mu,
            Growth = predictor.Growth,
        };
    }

    /// <summary>Aims at longer steps, by pulling in the products that would then stray from the target.</summary>
    private Aim Centrality(in Direction direction, double centring)
    {
        var reached = Reached(direction);
        var trial = new Steps(Further(reached.Primal, direction), Further(reached.Dual, direction));
        var stored = Stored(direction, trial);
        double target = centring * _state.Mu * Math.Pow(stored.Primal / trial.Primal, 2);
        return Aim.Affine(direction.Share, direction.Share, 0) with
        {
            Kind = AimKind.Centrality,
            PrimalStep = stored.Primal,
            DualStep = stored.Dual,
            Low = target / Step.CorrectorSpread,
            High = target * Step.CorrectorSpread,
        };

        static double Further(double step, in Direction direction) => Math.Min(
            Math.Min(1, step + Step.CorrectorReach), direction.Growth < 0 ? (Step.TrialTau - 1) / direction.Growth : 1);
    }

    private static bool IsLonger(Steps rival, Steps held) =>
        rival.Primal * rival.Dual > Step.CorrectorGain * held.Primal * held.Dual;

    /// <summary>The direction to the central path at the present μ, with no second-order term.</summary>
    private async ValueTask<Direction> RecentreAsync()
    {
        var none = await system.SolveAsync(Aim.Affine(0, 0, 0), Slot.First, Slot.First);
        var aim = Aim.Affine(0, 0, -1) with { Kind = AimKind.Corrector, Level = _state.Mu };
        var direction = await SolveAsync(aim, none);
        return _state.Refined == Refined.Final ? await FinishAsync(direction) : direction;
    }

    /// <summary>The steps to take along a direction, and how far from the central path they end.</summary>
    private async ValueTask<(Steps Steps, double Proximity)> ChooseAsync(Direction direction)
    {
        // The faster μ falls, the closer the step goes to the boundary: the blocking product stays a share of the mean.
        double fraction = Math.Clamp(
            1 - Step.BlockingShare * Decay(direction, Reached(direction)), Step.LeastFraction, policy.LargestFraction);
        var reached = Reached(direction, fraction);
        return policy.Guarded ? await ConfineAsync(direction, reached) : (reached, 0);
    }

    private async ValueTask MoveAsync(Direction direction, Steps reached)
    {
        var (primal, dual) = Stored(direction, reached);
        var step = new Command
        {
            Slot = direction.Slot,
            Primal = primal,
            Dual = dual,
            Aim = Aim.Affine(direction.Share, direction.Share, 0),
        };

        // Unless this step may be the last, each subtree goes straight on while its data is in the cache.
        double products = direction.ProductsAfter(_state.Products, new Steps(primal, dual));
        double share = products / Math.Max(1, Math.Abs(_state.PrimalObjective));
        _state.ExpectedMu = _state.Pairs > 0 ? Math.Max(products, Step.LeastDecay * _state.Products) / _state.Pairs : 0;
        _state.InEndgame = _state.Complementarity < Step.Endgame;
        _factored = share > Step.NearlyLast * tolerance;
        _state.Point = await (_factored
            ? system.RunAsync((Operation.Step, step), Factoring(), (Operation.Condense, FirstSolve))
            : system.RunAsync(Operation.Step, step));
        _state.Kappa += dual * direction.KappaChange;
        _state.Remaining *= 1 - reached.Shorter * (direction.Share - direction.Growth);
        _state.Iteration++;
        var allowed = AllowedError();
        double drift = Math.Max(_state.Point.PrimalDrift / allowed.Primal, _state.Point.DualDrift / allowed.Dual);
        if (_state.Refined == Refined.None && drift > Accuracy.NoticeableDrift)
            _state.Refined = Refined.Final;
    }

    /// <summary>Shortens a step until it ends in the neighbourhood of the central path.</summary>
    private async ValueTask<(Steps, double)> ConfineAsync(Direction direction, Steps steps)
    {
        for (; steps.Shorter > Neighbourhood.ShortestStep; steps = steps.Times(Neighbourhood.Backtrack))
        {
            var stored = Stored(direction, steps);
            var aim = new Aim { Level = direction.ProductsAfter(_state.Products, stored) / _state.Pairs };
            var probe = new Command { Slot = direction.Slot, Primal = stored.Primal, Aim = aim };
            double proximity = (await system.RunAsync(Operation.Probe, probe)).Proximity;
            if (proximity <= Math.Max(1, _state.Proximity))
                return (steps, proximity);
        }
        return (new Steps(Neighbourhood.NoStep, Neighbourhood.NoStep), Math.Max(1, _state.Proximity));
    }

    /// <summary>An error matters if it is not far below both the residual and the accuracy reached so far.</summary>
    private (double Primal, double Dual) AllowedError()
    {
        double accuracy = _state.Rejections > 0 ? Math.Pow(Accuracy.Tightening, _state.Rejections) * tolerance
            : Math.Max(tolerance, Math.Min(Accuracy.GapShare * _state.Complementarity, Accuracy.LoosestTolerance));
        double share = policy.Homogeneous && _state.DualObjective > _state.PrimalObjective
            ? Accuracy.CertificateShare
            : Accuracy.ResidualShare;
        return (Allowed(_state.Point.PrimalNorm, _state.Origin.PrimalNorm, policy.Allowed.Primal),
            Allowed(_state.Point.DualNorm, _state.Origin.DualNorm, policy.Allowed.Dual));

        // Towards the end, large data must not excuse an error that the check would reject.
        double Allowed(double residual, double data, double byCheck)
        {
            double size = Accuracy.ToleranceShare * (1 + data);
            size = _state.Complementarity < Accuracy.Approach ? Math.Min(size, byCheck) : size;
            return Math.Max(share * residual, accuracy * size);
        }
    }

    /// <summary>The steps, of at most one, that go a fraction of the way to the boundary.</summary>
    private Steps Reached(in Direction direction, double fraction = 1)
    {
        double primal = direction.Tally.PrimalRate, dual = direction.Tally.DualRate;
        if (policy.OneStep)
            primal = dual = Math.Max(primal, dual) - direction.Growth;
        return new Steps(fraction / Math.Max(primal, fraction), fraction / Math.Max(dual, fraction));
    }

    /// <summary>The same steps, along the direction that the parts store.</summary>
    private static Steps Stored(in Direction direction, Steps steps) => new(
        steps.Primal / Math.Max(1 + steps.Primal * direction.Growth, Step.LeastTau),
        steps.Dual / Math.Max(1 + steps.Dual * direction.Growth, Step.LeastTau));

    /// <summary>The ratio of μ after the steps to μ now, before any division by τ.</summary>
    private double Decay(in Direction direction, Steps steps)
    {
        if (_state.Pairs == 0)
            return 0;
        var stored = Stored(direction, steps);
        return direction.ProductsAfter(_state.Products, stored) / _state.Products
            * Math.Pow(steps.Primal / stored.Primal, 2);
    }
}
