namespace Coppice.Formats;

/// <summary>
/// The weights of a geometric mean, and the chain that computes it: with Sⱼ the sum of the weights up to j, the mean
/// up to j is (the mean up to j − 1)^α · pⱼ^(1−α), where α = Sⱼ₋₁/Sⱼ.
/// </summary>
/// <param name="Shares">The weights divided by their sum.</param>
/// <param name="Links">The three-dimensional cone for each weight after the first.</param>
internal sealed record PowerWeights(double[] Shares, ConvexSet[] Links)
{
    public int Count => Shares.Length;

    /// <summary>Takes positive weights, and gives null if one of them is lost in rounding.</summary>
    public static PowerWeights? TryCreate(List<double> weights)
    {
        var links = new ConvexSet[weights.Count - 1];
        double sum = weights[0];
        for (int k = 1; k < weights.Count; k++)
        {
            double alpha = sum / (sum + weights[k]);
            if (alpha is not (> 0 and < 1))
                return null;
            links[k - 1] = ConvexSet.Power(alpha);
            sum += weights[k];
        }
        double[] shares = [.. weights.Select(weight => weight / sum)];
        return shares.Contains(0) ? null : new PowerWeights(shares, links);
    }
}
