namespace Coppice;

/// <summary>How a model file is read.</summary>
public sealed record ReadOptions
{
    /// <summary>Reads integer and binary columns as continuous ones, instead of refusing the file.</summary>
    public bool Relax { get; init; }

    /// <summary>Receives "file:line: text" where the file is read in a way that its author may not expect.</summary>
    public Action<string>? Warning { get; init; }

    /// <summary>Stops the reading with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>The most bytes that a file may hold, packed or unpacked. The default is 8 GiB.</summary>
    public long MaxBytes { get; init; } = 8L << 30;
}
