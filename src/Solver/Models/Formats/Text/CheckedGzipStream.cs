using System.IO.Compression;

namespace Coppice.Formats;

/// <summary>Unpacks gzip, and refuses data that is cut short, damaged, or packed far tighter than any model.</summary>
/// <remarks>
/// <see cref="GZipStream"/> takes the end of its input for the end of the data. It does stop at a byte that cannot
/// begin another member, so one such byte is appended: whole data ends there, and cut data asks for more.
/// </remarks>
internal sealed class CheckedGzipStream : ForwardStream
{
    public const string Damaged = "the gzip data is damaged";

    /// <summary>Models pack 5 to 50 times; a run of one byte packs 1000 times.</summary>
    private const int MostExpansion = 400;
    private const long UncheckedBytes = 64 << 20;
    private const string CutShort = "the gzip data is cut short";

    private readonly MeteredStream _file;
    private readonly PaddedStream _padded;
    private readonly GZipStream _gzip;
    private long _unpacked;

    /// <param name="packed">The gzip data.</param>
    /// <param name="file">The outermost layer, against which the expansion is measured.</param>
    public CheckedGzipStream(Stream packed, MeteredStream file)
    {
        _file = file;
        _padded = new PaddedStream(packed);
        _gzip = new GZipStream(_padded, CompressionMode.Decompress);
    }

    /// <summary>Whether the data has failed to unpack, or to match its checksum.</summary>
    public bool IsDamaged { get; private set; }

    public override int Read(Span<byte> buffer)
    {
        int count;
        try
        {
            count = _gzip.Read(buffer);
        }
        catch (InvalidDataException) when (!_padded.IsReading)
        {
            IsDamaged = _padded.ReadsPastEnd == 0;
            throw new InvalidDataException(IsDamaged ? Damaged : CutShort);
        }
        if (_padded.ReadsPastEnd > (count > 0 ? 0 : 1))
            throw new InvalidDataException(CutShort);

        _unpacked += count;
        if (_unpacked > UncheckedBytes && _unpacked > MostExpansion * _file.BytesRead)
            throw new InvalidDataException($"the gzip data expands past the limit of {MostExpansion} times its size");
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            _gzip.Dispose();
        base.Dispose(disposing);
    }

    private sealed class PaddedStream(Stream inner) : ForwardStream
    {
        public int ReadsPastEnd { get; private set; }

        /// <summary>Stays true when the inner stream throws, which tells its faults from the unpacker's.</summary>
        public bool IsReading { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            IsReading = true;
            int count = inner.Read(buffer);
            IsReading = false;
            if (count > 0 || ++ReadsPastEnd > 1)
                return count;
            buffer[0] = 0xFF;
            return 1;
        }
    }
}
