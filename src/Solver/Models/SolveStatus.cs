namespace Coppice;

/// <summary>How a solve ended. The first three are claims that were checked on the original model.</summary>
public enum SolveStatus
{
    /// <summary>The point is feasible and optimal within the tolerance.</summary>
    Optimal,

    /// <summary>No point satisfies the constraints.</summary>
    Infeasible,

    /// <summary>There is a feasible point, and a ray from it along which the objective improves for ever.</summary>
    Unbounded,

    /// <summary>The method ended without an answer that passes the check.</summary>
    Inaccurate,

    /// <summary>The time limit was reached.</summary>
    TimeLimit,

    /// <summary>The iteration limit was reached.</summary>
    IterationLimit,

    /// <summary>The caller cancelled the solve.</summary>
    Cancelled,

    /// <summary>The model could not be solved; the message says why.</summary>
    Error,
}
