namespace Coppice.Tests;

/// <summary>A file of 59 bytes declares one cone of a million entries, and the heap is too small for it.</summary>
public sealed class MemoryTests : CommandTests
{
    public MemoryTests()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "These set the heap's limit through env.");
        Box.Write("cone.cbf", "VER\n3\nOBJSENSE\nMIN\nVAR\n1000000 1\nQ 1000000\nOBJACOORD\n1\n0 1\n");
    }

    [Theory]
    [InlineData("solve", 512)]
    [InlineData("analyze", 512)]
    [InlineData("solve --cluster embedded", 512)]
    [InlineData("solve", 16)]
    [InlineData("analyze", 16)]
    public async Task Running_out_of_memory_is_a_refusal_with_sizes(string command, int mebibytes)
    {
        Outcome run = await Sandbox.FinishAsync(Box.Start("env", [$"DOTNET_GCHeapHardLimit=0x{mebibytes << 20:X}",
            "dotnet", Sandbox.Command, .. command.Split(' '), "cone.cbf", "--json"]));

        Assert.Equal((1, "error"), (run.ExitCode, run.Strings("status").Single()));
        Assert.EndsWith("With 0 rows, 1,000,000 columns and 0 nonzeros, the model needs more memory than the "
            + $"{mebibytes} MiB that there are.", run.Strings("message")[0]);
    }
}
