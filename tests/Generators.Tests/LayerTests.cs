using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Coppice.Tests;

/// <summary>The solver's top folders follow a model's way through it, and each uses only earlier ones.</summary>
public class LayerTests
{
    private static readonly string[] Layers = ["Models", "Analysis", "Algebra", "Methods", "Solving", "Results"];
    private static readonly string Solver = Path.Combine(Repository.Root, "src", "Solver");

    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    [Fact]
    public void Every_folder_is_a_layer() => Assert.Equal(
        Layers.Order(), Sources().Where(path => Path.GetDirectoryName(path) != "").Select(Top).Distinct().Order());

    [Fact]
    public void No_layer_uses_a_later_one()
    {
        string[] uses =
            UsesOfLaterLayers(Sources().Select(path => (path, File.ReadAllText(Path.Combine(Solver, path)))));
        Assert.True(uses.Length == 0, string.Join('\n', uses));
    }

    [Fact]
    public void A_use_of_a_later_layer_is_found_even_through_a_partial_class() => Assert.Equal(
        ["Models/A.cs uses Late of Solving/B.cs"], UsesOfLaterLayers(
        [
            ("Models/A.cs", "partial class M { int Early() => Late(); }"),
            ("Solving/B.cs", "partial class M { int Late() => Early(); }"),
        ]));

    private static IEnumerable<string> Sources() => Directory
        .EnumerateFiles(Solver, "*.cs", SearchOption.AllDirectories)
        .Select(path => Path.GetRelativePath(Solver, path).Replace('\\', '/'))
        .Where(path => Top(path) is not ("bin" or "obj"));

    private static string Top(string path) => path.Split('/')[0];

    /// <summary>The files at the root are the entry points, and come after all layers.</summary>
    private static int Rank(SyntaxTree file) =>
        Array.IndexOf(Layers, Top(file.FilePath)) is >= 0 and int rank ? rank : Layers.Length;

    private static string[] UsesOfLaterLayers(IEnumerable<(string Path, string Text)> sources)
    {
        SyntaxTree[] files = [.. sources.Select(source => CSharpSyntaxTree.ParseText(source.Text, path: source.Path))];
        var compilation = CSharpCompilation.Create(
            "Layers", [.. files, CSharpSyntaxTree.ParseText(ImplicitUsings)], GeneratorRun.Framework,
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
        return
        [
            .. (from file in files.AsParallel()
                let model = compilation.GetSemanticModel(file)
                from name in file.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
                let symbol = model.GetSymbolInfo(name).Symbol
                where symbol is not (null or INamespaceSymbol)
                let home = symbol.OriginalDefinition.DeclaringSyntaxReferences.Select(at => at.SyntaxTree).MinBy(Rank)
                where home is not null && Rank(home) > Rank(file)
                select $"{file.FilePath} uses {symbol.Name} of {home.FilePath}").Distinct().Order(),
        ];
    }
}
