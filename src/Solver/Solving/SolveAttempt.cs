namespace Coppice;

/// <summary>One run of a method within a solve. Nearly every solve needs only one.</summary>
/// <param name="Reason">Why the run was made, and how it differs from the one before.</param>
/// <param name="Status">
/// How it ended. A run that seeks only a feasible point, or the least violation, is optimal when it finds that.
/// </param>
/// <param name="Iterations">The iterations that it took.</param>
public readonly record struct SolveAttempt(string Reason, SolveStatus Status, int Iterations);
