namespace Coppice.Tests.Support;

internal static class Fixtures
{
    /// <summary>A stored sample. With COPPICE_NEW_FIXTURES=1 one that is missing is made; none is replaced.</summary>
    public static byte[] Read(string kind, Func<byte[]> make, int version = 1)
    {
        if (IsWanted(kind, version))
            File.WriteAllBytes(PathOf(kind, version), make());
        return File.ReadAllBytes(PathOf(kind, version));
    }

    public static bool IsWanted(string kind, int version) =>
        Environment.GetEnvironmentVariable("COPPICE_NEW_FIXTURES") == "1" && !File.Exists(PathOf(kind, version));

    private static string PathOf(string kind, int version) =>
        Path.Combine(Repository.Root, "tests/Cluster.Tests/Storage/Fixtures", $"{kind}.v{version}.bin");
}
