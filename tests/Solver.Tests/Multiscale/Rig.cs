using Coppice.Methods.Multiscale;
using Coppice.Modeling;
using Coppice.Solving;

namespace Coppice.Tests.Multiscale;

/// <summary>The structures of one uncut model, at the start of an epoch that is a little off the path.</summary>
internal sealed class Rig
{
    public const double Sharpness = 4, Reach = 10;
    public const ulong Seed = 7;

    public Rig(Model model, MultiscaleSettings? settings = null, bool elastic = false, double drift = 0.02)
    {
        settings ??= new();
        (Data, Drift) = (Parts(model, settings, subtrees: 1)[0], drift);
        State = new Representation(Data.Data, settings.SetWeight);
        Sampling = new SamplingTree(Tree, Columns, settings.Tree);
        Keys = Array.ConvertAll(Columns.Sources, Data.KeyOf);
        Sketches = new SketchTree(State, Sampling, Keys, settings.SketchRows);
        Assert.Equal(0, Tree.Boundary);

        Tally centre = default;
        var program = new BoundedProgram(Data.Data, Columns, State.Near);
        program.Centre(State.Start, Reach, ref centre);
        program.Measure(State.Start, default, [], ref centre);
        T = 4 * centre.Pull;
        program.Stretch(State.Start, T, price: T);
        Columns.Elastic = elastic;
        Restart();
    }

    public MultiscaleSubtree Data { get; }

    public Representation State { get; }

    public SamplingTree Sampling { get; }

    public SketchTree Sketches { get; }

    public long[] Keys { get; }

    public double T { get; }

    public double Drift { get; }

    /// <summary>The squared length of the move that removes the residual, and the share of it that is made.</summary>
    public (double Squared, double Share) Correction { get; private set; }

    public PathTree Tree => State.Tree;

    public PathColumns Columns => State.Columns;

    public Clock Clock => State.Clock;

    /// <summary>The blocks that take part.</summary>
    public IEnumerable<(int Front, int Block)> Blocks =>
        from front in Enumerable.Range(0, Tree.Fronts)
        from block in Between(Columns.FirstBlock[front], Columns.EndBlock(front))
        select (front, block);

    /// <summary>A band with every kind of bound, squares and sets. Each row has a slack, so A has full rank.</summary>
    public static Model Band(int seed, int rows)
    {
        ConvexSet[] sets = [ConvexSet.SecondOrder(3), ConvexSet.Exponential, ConvexSet.Interval(-1, 3)];
        var problem = new PlantedConvex(seed, rows, sets).Problem;
        var squares = Enumerable.Range(0, problem.Columns).Select(j =>
            j < 2 * rows && j % 5 == 0 ? new Dictionary<int, double> { [j] = 0.5 } : []);
        return Solves.Named(problem with
        {
            RowLower = [.. Enumerable.Repeat(-5.0, rows)],
            RowUpper = [.. Enumerable.Repeat(7.0, rows)],
            Quadratic = PlantedLp.Compress(problem.Columns, [.. squares]),
        });
    }

    /// <summary>The subtrees, then the trunk.</summary>
    public static MultiscaleSubtree[] Parts(Model model, MultiscaleSettings settings, int subtrees)
    {
        var options = Solves.Options with { Subtrees = subtrees };
        var formulation = new Formulation(model.Minimised(), default, options, Workers.Serial);
        var partition = formulation.Deal(withObjective: true, Workers.Serial).Partition;
        return [.. partition.Parts.Zip(partition.Numbers(), (data, numbers) =>
            new MultiscaleSubtree(data, numbers, settings))];
    }

    /// <summary>The starts of the dyadic intervals that end at a step or are still open after it.</summary>
    public static IEnumerable<int> OpenStarts(int step) =>
        Enumerable.Range(0, 31).Select(level => (step - 1) >> level << level).Distinct();

    public static IEnumerable<int> Between(int first, int end) => Enumerable.Range(first, Math.Max(0, end - first));

    public static void Close(IEnumerable<double> expected, IEnumerable<double> actual)
    {
        double[] wanted = [.. expected], found = [.. actual];
        Assert.Equal(wanted.Length, found.Length);
        double error = wanted.Zip(found, (a, b) => Math.Abs(a - b)).Aggregate(0.0, Math.Max);
        Assert.InRange(error, 0, 1e-9 * wanted.Select(Math.Abs).Append(1e-3).Max());
    }

    public IEnumerable<int> ColumnsOf(int block) => Between(Columns.FirstColumn[block], Columns.FirstColumn[block + 1]);

    public IEnumerable<int> BlocksUnder(int node) =>
        Between(Sampling.BlocksOf(node).First, Sampling.BlocksOf(node).End)
            .Concat(Sampling.Nodes[node].Children.SelectMany(BlocksUnder));

    /// <param name="longest">The longest correction of the residual, in the local norm.</param>
    public void Restart(double longest = 0.1)
    {
        double squared = State.Restart(T, Sharpness, Drift, default);
        Correction = (squared, Math.Min(1, longest / Math.Sqrt(squared)));
        State.Factor.Damp(Correction.Share);
        Sketches.Restart(Seed);
        Sketches.Update(Sampling.Roots[^1]);
    }

    /// <summary>Reads a node's own blocks, and refreshes those that have drifted.</summary>
    public void Read(int node)
    {
        var (first, end) = Sampling.BlocksOf(node);
        if (first < end && State.RefreshDrifted(Sampling.Nodes[node].Front, first, end))
            Sketches.Change(node);
    }

    /// <summary>Ends a step.</summary>
    public void Update()
    {
        State.Factor.Update(Tree.FirstRoot);
        Sketches.Update(Sampling.Roots[^1]);
    }
}
