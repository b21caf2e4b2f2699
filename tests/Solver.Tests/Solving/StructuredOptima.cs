namespace Coppice.Tests.Solving;

/// <summary>
/// Optima of <see cref="StructuredModels"/> from HiGHS 1.15.1. Each model was written as MPS by
/// <see cref="ModelFile"/>, and solved with <c>highs --solver simplex</c> and with <c>highs --solver ipm</c>.
/// </summary>
internal static class StructuredOptima
{
    private static readonly Dictionary<(string Family, int Length, int Width, int Seed), double> Recorded = new()
    {
        [("dispatch", 40, 2, 1)] = 210337.491105,
        [("dispatch", 200, 3, 1)] = 776831.225678,
        [("dispatch", 400, 1, 1)] = 693957.852076,
        [("dispatch", 400, 2, 2)] = 1367758.614,
        [("dispatch", 400, 5, 5)] = 3465907.90147,
        [("expansion", 40, 2, 1)] = 341723.629251,
        [("expansion", 200, 3, 1)] = 2082389.76187,
        [("expansion", 400, 1, 1)] = 1702587.33397,
        [("expansion", 400, 2, 2)] = 3153309.75442,
        [("expansion", 400, 5, 5)] = 6958256.89487,
        [("flow", 40, 2, 1)] = 84943,
        [("flow", 200, 3, 1)] = 847334,
        [("flow", 400, 1, 1)] = 465957,
        [("flow", 400, 2, 2)] = 1000487,
        [("flow", 400, 5, 5)] = 2884738,
        [("scenarios", 40, 2, 1)] = 972.250867719,
        [("scenarios", 200, 3, 1)] = 1253.15584111,
        [("scenarios", 400, 1, 1)] = 9800.20433719,
        [("scenarios", 400, 2, 2)] = 4289.57767498,
        [("scenarios", 400, 5, 5)] = -2172.01942643,
        [("trend", 40, 2, 1)] = 39.3349336828,
        [("trend", 200, 3, 1)] = 193.432444611,
        [("trend", 400, 1, 1)] = 1367.79602564,
        [("trend", 400, 2, 2)] = 449.373363675,
        [("trend", 400, 5, 5)] = 352.259370186,
    };

    public static double Of(string family, int length, int width, int seed = 1) =>
        Recorded[(family, length, width, seed)];
}
