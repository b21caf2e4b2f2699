using Coppice.Modeling;

namespace Coppice.Subtrees;

/// <summary>The state and arithmetic of one subtree, wherever it lives. It takes one call at a time.</summary>
internal interface ISubtree
{
    SubtreeReply Execute(SubtreeCall call, Workers workers);

    /// <summary>Everything that later calls depend on. It is asked for only between iterations.</summary>
    byte[] Snapshot();

    /// <summary>Returns to a snapshot of this subtree, or of another that was built from the same data.</summary>
    void Restore(ReadOnlySpan<byte> snapshot);
}

/// <summary>The unchanging data that a subtree is built from.</summary>
internal interface ISubtreeData
{
    ISubtree Build();

    /// <summary>The data as bytes, for <c>SubtreeCodec.Decode</c> on another machine.</summary>
    byte[] Encode();
}
