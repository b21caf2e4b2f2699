namespace Coppice.Storage;

/// <summary>Encodes to and from a list of bounded arrays, which is how records of any size travel.</summary>
internal static class Chunks
{
    /// <summary>Large enough to hide the cost of a call, small enough not to delay other calls.</summary>
    public const int DefaultSize = 1 << 20;

    public static List<byte[]> Encode<T>(T value, Action<Stream, T> write, int chunkSize = DefaultSize)
    {
        using var sink = new Sink(chunkSize);
        write(sink, value);
        return sink.Finish();
    }

    public static T Decode<T>(IReadOnlyList<byte[]> chunks, Func<Stream, T> read)
    {
        using var source = new Source(chunks);
        return read(source);
    }

    private sealed class Sink(int chunkSize) : Stream
    {
        private readonly List<byte[]> _chunks = [];
        private byte[] _last = new byte[Math.Min(chunkSize, 256)];
        private int _used;

        public override bool CanRead => false;

        public override bool CanSeek => false;

        public override bool CanWrite => true;

        public override long Length => throw new NotSupportedException();

        public override long Position { get => Length; set => throw new NotSupportedException(); }

        public List<byte[]> Finish()
        {
            _chunks.Add(_last[.._used]);
            return _chunks;
        }

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            while (!buffer.IsEmpty)
            {
                if (_used == chunkSize)
                {
                    _chunks.Add(_last);
                    (_last, _used) = (new byte[chunkSize], 0);
                }
                int count = Math.Min(buffer.Length, chunkSize - _used);
                if (_used + count > _last.Length)
                    Array.Resize(ref _last, (int)Math.Min(chunkSize, 2L * (_used + count)));
                buffer[..count].CopyTo(_last.AsSpan(_used));
                _used += count;
                buffer = buffer[count..];
            }
        }

        public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

        public override void Flush()
        {
        }

        public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();
    }

    /// <summary>It is seekable so that a reader can check a length before it allocates.</summary>
    private sealed class Source(IReadOnlyList<byte[]> chunks) : Stream
    {
        private long _position;
        private long _chunkStart;
        private int _chunk;

        public override bool CanRead => true;

        public override bool CanSeek => true;

        public override bool CanWrite => false;

        public override long Length { get; } = chunks.Sum(chunk => (long)chunk.Length);

        public override long Position
        {
            get => _position;
            set => (_position, _chunkStart, _chunk) = (value, 0, 0);
        }

        public override int Read(Span<byte> buffer)
        {
            if (_position >= Length)
                return 0;
            while (_position >= _chunkStart + chunks[_chunk].Length)
                _chunkStart += chunks[_chunk++].Length;
            ReadOnlySpan<byte> rest = chunks[_chunk].AsSpan((int)(_position - _chunkStart));
            int count = Math.Min(rest.Length, buffer.Length);
            rest[..count].CopyTo(buffer);
            _position += count;
            return count;
        }

        public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

        public override long Seek(long offset, SeekOrigin origin) =>
            Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => _position, _ => Length };

        public override void Flush()
        {
        }

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();
    }
}
