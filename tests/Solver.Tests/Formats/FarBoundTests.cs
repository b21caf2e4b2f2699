using System.Text;

namespace Coppice.Tests.Formats;

public sealed class FarBoundTests
{
    [Theory]
    [InlineData(ModelFormat.Mps)]
    [InlineData(ModelFormat.FixedMps)]
    [InlineData(ModelFormat.Lp)]
    public void A_bound_from_1e20_is_written_and_read_back_as_infinite(ModelFormat format)
    {
        byte[] file = Files.Write(WithBounds(1e20), format);
        Assert.Matches("1[eE][+]?20", Encoding.UTF8.GetString(file));

        var read = Files.Read(file, format == ModelFormat.Lp ? "far.lp" : "far.mps").Data;
        Assert.Equal((double.NegativeInfinity, double.PositiveInfinity), (read.ColumnLower[0], read.ColumnUpper[0]));
        Assert.Equal((1, double.PositiveInfinity), (Assert.Single(read.RowLower), read.RowUpper[0]));
    }

    [Theory]
    [InlineData(ModelFormat.Mps)]
    [InlineData(ModelFormat.Lp)]
    [InlineData(ModelFormat.Cbf)]
    public void Only_a_bound_from_1e30_is_refused(ModelFormat format)
    {
        Assert.NotEmpty(Files.Write(WithBounds(9e29), format));
        Assert.Contains("1e30", Assert.Throws<ArgumentException>(() => Files.Write(WithBounds(1e30), format)).Message);
    }

    private static Model WithBounds(double far)
    {
        Model model = Files.Read("min|x|st|r: x >= 1|end", "near.lp");
        return model.With(model.Data with { ColumnLower = [-far], ColumnUpper = [far], RowUpper = [far] }, null);
    }
}
