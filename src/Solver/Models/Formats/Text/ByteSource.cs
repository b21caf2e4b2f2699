using System.Text;

namespace Coppice.Formats;

/// <summary>
/// A file's text, unpacked if it is gzipped and turned into UTF-8 if it is UTF-16 or UTF-32. Both are told from the
/// first bytes. Faults are thrown as <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class ByteSource(Stream stream, ReadOptions options) : IDisposable
{
    /// <summary>A download that a server packs again has two layers.</summary>
    private const int MostGzipLayers = 2;
    private const int MostBytesToCheck = 32 << 20;

    private readonly List<Stream> _layers = [];
    private Stream? _text;

    public int Read(Span<byte> buffer) => (_text ??= Open()).Read(buffer);

    /// <summary>Unpacks a bounded amount more, to see whether the gzip data fails its checks.</summary>
    public bool IsDamaged()
    {
        if (_layers is not [CheckedGzipStream, ..] || _text is null)
            return false;
        try
        {
            byte[] scratch = new byte[1 << 16];
            for (int count = 1, total = 0; count > 0 && total < MostBytesToCheck; total += count)
                count = _text.Read(scratch);
            return false;
        }
        catch (InvalidDataException)
        {
            return _layers.Exists(layer => layer is CheckedGzipStream { IsDamaged: true });
        }
    }

    public void Dispose()
    {
        foreach (Stream layer in _layers)
            layer.Dispose();
    }

    private Stream Open()
    {
        var file = new MeteredStream(stream, options);
        MeteredStream bytes = file;
        while (bytes.Head is [0x1F, 0x8B, ..] && _layers.Count < MostGzipLayers)
            bytes = new MeteredStream(Own(new CheckedGzipStream(bytes, file)), options);

        if (OtherArchive(bytes.Head) is { } archive)
            throw new InvalidDataException($"the file is packed with {archive}; unpack it, or pack it once with gzip");
        return WideEncoding(bytes.Head) is { } encoding
            ? Own(Encoding.CreateTranscodingStream(bytes, encoding, Encoding.UTF8))
            : bytes;
    }

    private Stream Own(Stream layer)
    {
        _layers.Add(layer);
        return layer;
    }

    private static string? OtherArchive(ReadOnlySpan<byte> head) => head switch
    {
        [0x1F, 0x8B, ..] => "several layers of gzip",
        [0x1F, 0x9D, ..] => "compress",
        [0x50, 0x4B, 3, 4, ..] => "zip",
        [0x42, 0x5A, 0x68, _, 0x31, 0x41, 0x59, ..] => "bzip2",
        [0xFD, 0x37, 0x7A, 0x58, 0x5A, ..] => "xz",
        [0x28, 0xB5, 0x2F, 0xFD, ..] => "zstd",
        _ => null,
    };

    /// <summary>Every format begins with an ASCII character, whose zero bytes show the encoding.</summary>
    private static Encoding? WideEncoding(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [> 0, 0, 0, 0, > 0, _, _, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, > 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [> 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, > 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };
}
