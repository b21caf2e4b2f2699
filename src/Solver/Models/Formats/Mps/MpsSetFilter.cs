using System.Runtime.CompilerServices;

namespace Coppice.Formats;

/// <summary>RHS, RANGES and BOUNDS may each hold several named sets, of which the first is the model's.</summary>
internal sealed class MpsSetFilter(LineReader lines, string section)
{
    private byte[]? _first;
    private bool _warned;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Admits(ReadOnlySpan<byte> set) => set.SequenceEqual(_first) || AdmitsAnother(set);

    private bool AdmitsAnother(ReadOnlySpan<byte> set)
    {
        if (_first is null)
        {
            _first = set.ToArray();
            return true;
        }
        if (!_warned)
            lines.Warn($"only the first {section} set, {Quoting.Quote(_first)}, is used; {Quoting.Quote(set)} is not");
        _warned = true;
        return false;
    }
}
