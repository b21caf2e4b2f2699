using System.Text;

namespace Coppice.Formats;

/// <summary>The spellings of an objective's sense, which all formats share.</summary>
internal static class SenseWords
{
    public static Sense? Find(ReadOnlySpan<byte> word) =>
        (word.Length > 8 ? "" : Encoding.Latin1.GetString(word).ToUpperInvariant()) switch
        {
            "MIN" or "MINIMIZE" or "MINIMISE" or "MINIMUM" => Sense.Minimize,
            "MAX" or "MAXIMIZE" or "MAXIMISE" or "MAXIMUM" => Sense.Maximize,
            _ => null,
        };
}
