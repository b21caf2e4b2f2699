using Coppice.Kernels;

namespace Coppice.Barriers;

/// <summary>
/// One part's slice of a primal-dual point, or of a direction, for min c·x + ½xᵀQx with A·x = b and x + w = u on the
/// boxed columns, which come first. The dual equation is Aᵀy + z − v = c + Q·x.
/// </summary>
internal sealed class Point(int columns, int boxed, int nodes, int levels = 0)
{
    public double[] X { get; } = new double[columns];

    /// <summary>The multipliers of the lower bounds and cones; zero on free columns.</summary>
    public double[] Z { get; } = new double[columns];

    /// <summary>The distances to the upper bounds.</summary>
    public double[] W { get; } = new double[boxed];

    /// <summary>The multipliers of the upper bounds.</summary>
    public double[] V { get; } = new double[boxed];

    /// <summary>By node, the boundary included: y on a row, and a copy of x on a kept column.</summary>
    public double[] Y { get; } = new double[nodes];

    /// <summary>The μ of each block that has no dual cone; see <see cref="PrimalBatch{TBarrier}"/>.</summary>
    public double[] Levels { get; } = new double[levels];

    public double[][] Arrays => [X, Z, W, V, Y, Levels];

    /// <summary>Moves along a direction, by one step in the primal and another in the dual.</summary>
    public void Add(double primalStep, double dualStep, Point direction)
    {
        Vectors.AddScaled(X, primalStep, direction.X);
        Vectors.AddScaled(W, primalStep, direction.W);
        Vectors.AddScaled(Z, dualStep, direction.Z);
        Vectors.AddScaled(V, dualStep, direction.V);
        Vectors.AddScaled(Y, dualStep, direction.Y);
        Vectors.AddScaled(Levels, dualStep, direction.Levels);
    }
}

/// <summary>Right-hand sides of the three linear equations. At the origin they are b, u and c.</summary>
/// <param name="Rows">Of A·x, by node; zero on kept columns.</param>
/// <param name="Upper">Of x + w.</param>
/// <param name="Dual">Of Aᵀy + z − v − Q·x.</param>
internal sealed record Residual(double[] Rows, double[] Upper, double[] Dual)
{
    public Residual Blank() => new(new double[Rows.Length], new double[Upper.Length], new double[Dual.Length]);
}
