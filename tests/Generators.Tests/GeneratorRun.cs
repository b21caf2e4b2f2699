using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Coppice.Tests;

/// <summary>One pass of a generator over a source file.</summary>
internal sealed class GeneratorRun
{
    public static readonly MetadataReference[] Framework =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path).StartsWith("System.", StringComparison.Ordinal))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private static readonly MetadataReference[] References =
        [.. Framework, MetadataReference.CreateFromFile(typeof(SolveOptions).Assembly.Location)];

    private readonly GeneratorDriver _driver;
    private readonly Compilation _input;
    private readonly Compilation _output;

    private GeneratorRun(GeneratorDriver driver, Compilation input)
    {
        _input = input;
        _driver = driver.RunGeneratorsAndUpdateCompilation(input, out _output, out _);
        Result = _driver.GetRunResult().Results.Single();
        Assert.Null(Result.Exception);
    }

    public GeneratorRunResult Result { get; }

    /// <summary>Runs in a project that sees the solver's internals.</summary>
    public static GeneratorRun Of(IIncrementalGenerator generator, string source, bool allowUnsafe = true) =>
        Start(generator, source, "Coppice.Generators.Tests", allowUnsafe);

    /// <summary>Runs in a project that has only the public API, and no unsafe code.</summary>
    public static GeneratorRun InUsersProject(IIncrementalGenerator generator, string source) =>
        Start(generator, source, "Application", allowUnsafe: false);

    /// <summary>The next pass of the same driver, as in an editor, once the file has become this text.</summary>
    public GeneratorRun AfterEdit(string source) =>
        new(_driver, _input.ReplaceSyntaxTree(_input.SyntaxTrees.Single(), Parse(source)));

    /// <summary>The next pass, once a second file has this text. The first keeps its syntax tree.</summary>
    public GeneratorRun WithOtherFile(string source) =>
        new(_driver, _input.RemoveSyntaxTrees(_input.SyntaxTrees.Skip(1)).AddSyntaxTrees(Parse(source)));

    public void AssertCompiles() =>
        Assert.Empty(_output.GetDiagnostics().Where(found => found.Severity >= DiagnosticSeverity.Warning));

    /// <summary>Builds the project and loads it, without running any of its code.</summary>
    public Assembly Load()
    {
        using var image = new MemoryStream();
        Assert.True(_output.Emit(image).Success);
        return Assembly.Load(image.ToArray());
    }

    /// <summary>Compares the one generated file with its snapshot. COPPICE_UPDATE_SNAPSHOTS=1 rewrites that.</summary>
    public void AssertSnapshot(string name)
    {
        string text = Assert.Single(Result.GeneratedSources).SourceText.ToString();
        string path = Path.Combine(Repository.Root, "tests", "Generators.Tests", "Snapshots", $"{name}.txt");
        if (Environment.GetEnvironmentVariable("COPPICE_UPDATE_SNAPSHOTS") == "1")
            File.WriteAllText(path, text);
        Assert.Equal(File.ReadAllText(path), text, ignoreLineEndingDifferences: true);
    }

    private static GeneratorRun Start(IIncrementalGenerator generator, string source, string project, bool allowUnsafe)
    {
        var options = new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: allowUnsafe);
        var driver = CSharpGeneratorDriver.Create(
            [generator.AsSourceGenerator()],
            driverOptions: new GeneratorDriverOptions(default, trackIncrementalGeneratorSteps: true));
        return new(driver, CSharpCompilation.Create(project, [Parse(source)], References, options));
    }

    private static SyntaxTree Parse(string source) => CSharpSyntaxTree.ParseText(source, path: "Input.cs");
}
