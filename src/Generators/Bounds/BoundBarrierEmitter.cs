namespace Coppice.Generators.Bounds;

/// <summary>
/// Emits the passes of the barrier −log x, or −log x − log w with x + w = u. Both sides of a box are the same
/// formulas on another pair of slack and multiplier, so each pass is stated per side.
/// </summary>
internal sealed class BoundBarrierEmitter(int sides)
{
    private static readonly Side Lower = new("x", "z", "X", "Z");
    private static readonly Side Upper = new("w", "v", "W", "V");

    private readonly CodeWriter _code = new();
    private readonly Side[] _sides = sides == 2 ? [Lower, Upper] : [Lower];

    private bool Boxed => sides == 2;

    public string Emit(TargetType type)
    {
        using (_code.File(type, "System", "System.Numerics", "System.Runtime.CompilerServices",
            "System.Runtime.InteropServices", "Coppice.Barriers"))
        {
            _code.Line("private static nuint Lanes => (nuint)Vector<double>.Count;").Gap();
            _code.Line($"protected override int Sides => {sides};");
            Pass("Scale", "Point point, in Regularisation regularisation, double[] weights", Scale());
            Condense("Affine", (loop, s) => loop.Let($"{s.Slack}Aim", $"products * {s.Dual}"),
                ("products", "aim.Products"));
            Condense("Corrector", Corrector, ("products", "aim.Products"), ("level", "aim.Level"),
                ("growth", "aim.Growth"));
            Condense("Centrality", Centrality, ("zero", "0.0"), ("low", "aim.Low"), ("high", "aim.High"),
                ("primalStep", "aim.PrimalStep"), ("dualStep", "aim.DualStep"));
            Pass("Expand", "Point point, double[] weights, double[] image, Point next", Expand());
            Pass("Measure", "Point point, Point next, ref Tally tally", Measure());
        }
        return _code.ToString();
    }

    private LaneLoop Scale() => ReadPoint(new LaneLoop())
        .Constant("atZero", "regularisation.Bounded").Constant("fade", "regularisation.Fade").Constant("one", "1.0")
        .Let("floor", "atZero / (one + fade * x * x)")
        .Store("weights", Boxed ? "x * w / (z * w + v * x + floor * x * w)" : "x / (z + floor * x)");

    /// <summary>
    /// Forms each side's target for z·dx + x·dz, divided by x, and parks it in the direction until the solve is done.
    /// </summary>
    private void Condense(string name, Action<LaneLoop, Side> target, params (string Name, string Value)[] constants)
    {
        var loop = ReadPoint(new LaneLoop()).Constant("dualShare", "aim.DualShare");
        foreach (var (constant, value) in constants)
            loop.Constant(constant, value);
        foreach (var side in _sides)
        {
            target(loop, side);
            loop.Store($"next.{side.DualArray}", $"{side.Slack}Aim");
        }

        loop.Read("dualResidual", "residual.Dual").Read("theta", "weights");
        string condensed = "dualShare * dualResidual - xAim";
        if (Boxed)
        {
            loop.Constant("primalShare", "aim.PrimalShare").Read("upperResidual", "residual.Upper")
                .Let("owed", "primalShare * upperResidual").Store("next.W", "owed");
            condensed += " + wAim - v * owed / w";
        }
        loop.Store("next.X", $"theta * ({condensed})");
        Pass($"Condense{name}", "in Aim aim, Point point, Residual residual, double[] weights, Point last, Point next",
            loop);
    }

    private static void Corrector(LaneLoop loop, Side side)
    {
        var (x, z) = (side.Slack, side.Dual);
        ReadDirection(loop, side, "last").Let(
            $"{x}Aim", $"products * {z} + (level - (d{x} + growth * {x}) * (d{z} + growth * {z})) / {x}");
    }

    private static void Centrality(LaneLoop loop, Side side)
    {
        var (x, z) = (side.Slack, side.Dual);
        ReadDirection(loop, side, "last")
            .Let($"{x}Trial", $"({x} + primalStep * d{x}) * ({z} + dualStep * d{z})")
            .Let($"{x}Push", $"Max(low - {x}Trial, zero) - Min(Max({x}Trial - high, zero), high)")
            .Let($"{x}Aim", $"d{z} + ({z} * d{x} + {x}Push) / {x}");
    }

    private LaneLoop Expand()
    {
        var loop = ReadPoint(new LaneLoop()).Read("theta", "weights").Read("aty", "image").Read("parked", "next.X")
            .Let("dx", "theta * aty - parked").Store("next.X", "dx");
        if (Boxed)
            loop.Read("owed", "next.W").Let("dw", "owed - dx").Store("next.W", "dw");
        foreach (var (x, z, _, duals) in _sides)
            loop.Read($"{x}Aim", $"next.{duals}").Store($"next.{duals}", $"{x}Aim - {z} * d{x} / {x}");
        return loop;
    }

    private LaneLoop Measure()
    {
        var loop = ReadPoint(new LaneLoop()).Constant("minusOne", "-1.0");
        foreach (var side in _sides)
        {
            var (x, z) = (side.Slack, side.Dual);
            ReadDirection(loop, side, "next")
                .Let($"{x}Inverse", $"minusOne / ({x} * {z})")
                .Let($"{x}Change", $"{z} * d{x}").Let($"{z}Change", $"{x} * d{z}")
                .Max("tally.PrimalRate", $"{x}Change * {x}Inverse").Max("tally.DualRate", $"{z}Change * {x}Inverse")
                .Sum("tally.PrimalChange", $"{x}Change").Sum("tally.DualChange", $"{z}Change")
                .Sum("tally.Products", $"d{x} * d{z}");
        }
        return loop;
    }

    private LaneLoop ReadPoint(LaneLoop loop)
    {
        foreach (var side in _sides)
            loop.Read(side.Slack, $"point.{side.SlackArray}").Read(side.Dual, $"point.{side.DualArray}");
        return loop;
    }

    private static LaneLoop ReadDirection(LaneLoop loop, Side side, string direction) => loop
        .Read($"d{side.Slack}", $"{direction}.{side.SlackArray}")
        .Read($"d{side.Dual}", $"{direction}.{side.DualArray}");

    private void Pass(string name, string parameters, LaneLoop loop)
    {
        _code.Gap().Line("[MethodImpl(MethodImplOptions.AggressiveOptimization)]");
        using (_code.Block($"protected override void {name}(nuint first, nuint end, {parameters})"))
            loop.Write(_code);
    }

    private sealed record Side(string Slack, string Dual, string SlackArray, string DualArray);
}
