using Coppice.Client.Protocol;
using Coppice.Storage;

namespace Coppice.Grains.Storage;

/// <summary>The state of one part at one checkpoint.</summary>
/// <param name="Job">The job that it belongs to.</param>
/// <param name="Name">Where it was stored, so that a sound record in the wrong place is not believed.</param>
/// <param name="Fingerprint">
/// In a trunk's, the checksum of all subtrees' data. Another version may presolve or order the model differently,
/// and the state then means nothing to it.
/// </param>
/// <param name="State">The method's own bytes.</param>
internal sealed record StoredSnapshot(Guid Job, string Name, uint Fingerprint, byte[] State);

/// <summary>
/// The stored form of a snapshot. Its version also covers the layout of the methods' bytes, so no other version is
/// read, and the job of such a checkpoint runs again from its model.
/// </summary>
internal static class SnapshotCodec
{
    private const int Version = 2;

    private static readonly RecordFormat Format = new("CPSN", Version, "snapshot") { Oldest = Version };

    public static void Write(Stream stream, StoredSnapshot snapshot) =>
        Format.WriteBody(stream, snapshot, static (writer, snapshot) =>
        {
            writer.Write(snapshot.Job);
            writer.WriteText(snapshot.Name);
            writer.Write(snapshot.Fingerprint);
            writer.WriteArray(snapshot.State);
        });

    public static StoredSnapshot Read(Stream stream) => Format.ReadBody(stream, static reader =>
        new StoredSnapshot(reader.Read<Guid>(), reader.ReadText(), reader.Read<uint>(), reader.ReadArray<byte>()));
}
