namespace Coppice.Formats;

/// <summary>
/// Shows the first bytes of a stream before they are read, and enforces the size limit and cancellation on the rest.
/// It leaves the inner stream open.
/// </summary>
internal sealed class MeteredStream : ForwardStream
{
    private const int HeadLength = 256;

    private readonly Stream _inner;
    private readonly ReadOptions _options;
    private readonly byte[] _head;

    public MeteredStream(Stream inner, ReadOptions options)
    {
        _inner = inner;
        _options = options;
        if (inner.CanSeek)
            CheckSize(inner.Length - inner.Position);
        byte[] head = new byte[HeadLength];
        _head = head[..inner.ReadAtLeast(head, HeadLength, throwOnEndOfStream: false)];
    }

    public ReadOnlySpan<byte> Head => _head;

    public long BytesRead { get; private set; }

    public override int Read(Span<byte> buffer)
    {
        _options.Cancellation.ThrowIfCancellationRequested();
        int count;
        if (BytesRead < _head.Length)
        {
            count = Math.Min(buffer.Length, _head.Length - (int)BytesRead);
            Head.Slice((int)BytesRead, count).CopyTo(buffer);
        }
        else
        {
            count = _inner.Read(buffer);
        }
        CheckSize(BytesRead += count);
        return count;
    }

    private void CheckSize(long bytes)
    {
        if (bytes > _options.MaxBytes)
            throw new InvalidDataException($"the file holds more than the limit of {Quoting.Size(_options.MaxBytes)}");
    }
}
