namespace Coppice.Standard;

/// <summary>How a standard form holds bounds that lie far beyond the rest of the data.</summary>
internal enum FarBounds
{
    /// <summary>Each as a <see cref="SeparateBound"/>.</summary>
    Apart,

    /// <summary>Like any other bound.</summary>
    Ordinary,

    /// <summary>Not at all, in the hope that none binds.</summary>
    Omitted,
}
