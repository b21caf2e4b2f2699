using static Coppice.Quoting;

namespace Coppice.Formats;

/// <summary>The sections of a CBF file that declare its variables, its constraints and their cones.</summary>
internal sealed class CbfStructure(LineReader lines, CbfInput input)
{
    private readonly List<PowerWeights> _weights = [];
    private readonly List<PowerWeights> _dualWeights = [];

    public CbfAxis Variables { get; } = new("variable", 'x');

    public CbfAxis Constraints { get; } = new("constraint", 'c');

    public PowerWeights WeightsOf(CbfCone cone) => TableOf(cone.Kind)[cone.Parameter];

    /// <summary>Reads POWCONES or POW*CONES.</summary>
    public void ReadWeights(CbfKind kind)
    {
        Records header = input.Next(2, "the numbers of cones and of weights");
        (int cones, long missing, long line) = (header.Size(0), header.Size(1), lines.Number);
        for (int cone = 0; cone < cones; cone++)
        {
            var weights = new List<double>();
            for (int left = input.NextCount(); left > 0; left--, missing--)
            {
                weights.Add(input.Next(1, "a weight").FiniteNumber(0));
                if (weights[^1] <= 0)
                    throw lines.Error("a power cone's weight must be positive");
            }
            if (weights.Count == 0)
                throw lines.Error("a power cone needs at least one weight");
            TableOf(kind).Add(PowerWeights.TryCreate(weights)
                ?? throw lines.Error("the power cone's weights are too large or too unequal for double precision"));
        }
        if (missing != 0)
            throw lines.Error(line, $"the weights of {input.Section} do not add up to the number declared");
    }

    /// <summary>Reads VAR or CON.</summary>
    public void ReadScalars(CbfAxis axis)
    {
        Records header = input.Next(2, $"the numbers of {axis.Noun}s and of cones");
        (int declared, int cones, axis.Line) = (header.Size(0), header.Size(1), lines.Number);
        int held = 0;
        for (int k = 0; k < cones; k++)
        {
            CbfCone cone = ReadCone();
            if ((held += cone.Size) > declared)
                throw lines.Error($"the cones hold more than the {declared} {axis.Noun}s declared");
            axis.AddScalars(cone);
        }
        if (held < declared)
            throw lines.Error(axis.Line, $"the cones hold {held} of the {declared} {axis.Noun}s declared");
    }

    /// <summary>Reads PSDVAR or PSDCON.</summary>
    public void ReadMatrices(CbfAxis axis)
    {
        const int Largest = ConvexSet.LargestSemidefiniteOrder;
        int count = input.NextCount();
        axis.Line = Math.Max(axis.Line, count > 0 ? lines.Number : 0);
        for (int k = 0; k < count; k++)
        {
            int order = input.Next(1, "a matrix's order").Size(0);
            if (order is < 1 or > Largest)
                throw lines.Error($"a semidefinite matrix has order {order}; the limit is 1 to {Largest}");
            axis.AddMatrix(CbfCone.Matrix(order));
            if (axis.Count > DeclaredSizes.Largest)
                throw lines.Error($"there are more {axis.Noun}s than the limit of {DeclaredSizes.Largest}");
        }
    }

    private List<PowerWeights> TableOf(CbfKind kind) => kind == CbfKind.Power ? _weights : _dualWeights;

    /// <summary>Reads "Q 3" or "@0:POW 3". A cone with nothing under its norm only says that the rest is ≥ 0.</summary>
    private CbfCone ReadCone()
    {
        Records line = input.Next(2, "a cone and its size");
        ReadOnlySpan<byte> word = line[0];
        int colon = word[0] == '@' ? word.IndexOf((byte)':') : -1;
        if (CbfCone.Find(word[(colon + 1)..]) is not { } kind || (kind >= CbfKind.Power) != (colon > 0))
        {
            throw lines.Error(
                $"{Quote(word)} is not a supported cone (F, L+, L-, L=, Q, QR, EXP, EXP*, @k:POW or @k:POW*)");
        }

        int table = colon > 0 ? line.Index(word[1..colon], "power cone", TableOf(kind).Count) : 0;
        var cone = new CbfCone(kind, line.Size(1), table);
        bool isExponential = kind is CbfKind.Exponential or CbfKind.DualExponential;
        int least = kind switch
        {
            CbfKind.SecondOrder => 1,
            CbfKind.Rotated => 2,
            CbfKind.Power or CbfKind.DualPower => WeightsOf(cone).Count,
            _ => isExponential ? 3 : 0,
        };
        if (isExponential ? cone.Size != least : cone.Size < least)
            throw lines.Error($"the cone {Quote(word)} needs a size of {(isExponential ? "" : "at least ")}{least}");
        return cone.Size == least && !isExponential ? new CbfCone(CbfKind.Nonnegative, least) : cone;
    }
}
