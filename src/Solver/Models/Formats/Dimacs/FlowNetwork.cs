using Coppice.Modeling;

namespace Coppice.Formats;

/// <summary>Collects arcs as columns. A node's row is the flow that leaves it minus the flow that enters.</summary>
internal sealed class FlowNetwork
{
    private readonly VectorBuilder _incidence = new();
    private readonly ChunkedList<double> _lower = new();
    private readonly ChunkedList<double> _upper = new();
    private readonly ChunkedList<double> _cost = new();

    public int Arcs => _cost.Count;

    /// <summary>A loop's flow changes no node's balance, so its column is empty.</summary>
    public void Add(int tail, int head, double lower, double capacity, double cost)
    {
        _incidence.Begin();
        if (tail != head)
        {
            _incidence.Entry(tail, out _) = 1;
            _incidence.Entry(head, out _) = -1;
        }
        _lower.Add(lower);
        _upper.Add(capacity);
        _cost.Add(cost);
    }

    public Model MinimumCost(int nodes, Dictionary<int, double> supplies)
    {
        Problem data = Circulation(nodes);
        foreach ((int node, double supply) in supplies)
            data.RowLower[node] = data.RowUpper[node] = supply;
        return Named(Sense.Minimize, data);
    }

    /// <summary>The rows of the source and the sink are free, and the source's is also the objective.</summary>
    public Model MaximumFlow(int nodes, int source, int sink)
    {
        Problem data = Circulation(nodes);
        data.RowLower[source] = data.RowLower[sink] = double.NegativeInfinity;
        data.RowUpper[source] = data.RowUpper[sink] = double.PositiveInfinity;
        for (int arc = 0; arc < data.Columns; arc++)
        {
            if (data.Matrix.RowsOf(arc).IndexOf(source) is >= 0 and int end)
                data.Cost[arc] = data.Matrix.ValuesOf(arc)[end];
        }
        return Named(Sense.Maximize, data);
    }

    private static Model Named(Sense sense, Problem data) =>
        new("", sense, data, NameList.Numbered('a', first: 1, data.Columns),
            NameList.Numbered('n', first: 1, data.Rows));

    private Problem Circulation(int nodes) => new()
    {
        Matrix = _incidence.Finish(nodes),
        Cost = _cost.MoveToArray(),
        ColumnLower = _lower.MoveToArray(),
        ColumnUpper = _upper.MoveToArray(),
        RowLower = new double[nodes],
        RowUpper = new double[nodes],
    };
}
