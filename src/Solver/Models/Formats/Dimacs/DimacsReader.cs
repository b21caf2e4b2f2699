using System.Text;

namespace Coppice.Formats;

/// <summary>Reads the DIMACS formats for minimum-cost flow and maximum flow.</summary>
internal sealed class DimacsReader(LineReader lines)
{
    private readonly Records _records = new(lines, '#');
    private readonly FlowNetwork _network = new();
    private readonly Dictionary<int, double> _supplies = [];
    private bool _isMaximum;
    private int _nodes;
    private int _arcs;
    private long _problemLine;
    private int? _source;
    private int? _sink;
    private double _balance;
    private double _turnover;

    public Model Read()
    {
        while (_records.MoveNext())
        {
            int type = _records[0][0] | 0x20;
            if (type == 'c')
                continue;
            if (_records[0].Length > 1 || type is not ('p' or 'n' or 'a'))
                throw _records.Unexpected("a DIMACS line, which begins with c, p, n or a");
            if (type == 'p')
                ReadProblem();
            else if (_problemLine == 0)
                throw _records.Unexpected("the problem line, 'p min NODES ARCS' or 'p max NODES ARCS'");
            else if (type == 'a')
                ReadArc();
            else if (_isMaximum)
                ReadTerminal();
            else
                ReadSupply();
        }
        return Finish();
    }

    private Model Finish()
    {
        if (_problemLine == 0)
            throw lines.Error("the file holds only comments");
        if (_network.Arcs < _arcs)
            throw lines.Error($"the file ends after {_network.Arcs} of its {_arcs} arcs, so it is incomplete");
        DeclaredSizes.RequireBacked(lines, _problemLine, _nodes, "nodes", (long)_arcs + _supplies.Count);
        if (_isMaximum)
        {
            return _network.MaximumFlow(_nodes,
                _source ?? throw lines.Error(_problemLine, "no line 'n NODE s' names the source"),
                _sink ?? throw lines.Error(_problemLine, "no line 'n NODE t' names the sink"));
        }
        if (Math.Abs(_balance) > 1e-12 * _turnover)
            lines.Warn(_problemLine, "the supplies and demands do not balance, so no flow is feasible");
        return _network.MinimumCost(_nodes, _supplies);
    }

    private void ReadProblem()
    {
        if (_problemLine > 0)
            throw lines.Error("the file has a second problem line");
        _isMaximum = _records.Count > 1 && Ascii.EqualsIgnoreCase(_records[1], "max"u8);
        if (_records.Count > 1 && !_isMaximum && !Ascii.EqualsIgnoreCase(_records[1], "min"u8))
            throw lines.Error(
                $"DIMACS problems of type {Quoting.Quote(_records[1])} are not supported, only min and max");
        Require(4, "'p min NODES ARCS' or 'p max NODES ARCS'");
        (_nodes, _arcs, _problemLine) = (_records.Size(2), _records.Size(3), lines.Number);
    }

    private void ReadSupply()
    {
        Require(3, "'n NODE SUPPLY'");
        (int node, double supply) = (Node(1), Numbers.AsWideBound(_records.Number(2)));
        if (!double.IsFinite(supply))
            throw lines.Error($"the supply of node {node + 1} is infinite or too large");
        if (!_supplies.TryAdd(node, supply))
            throw lines.Error($"node {node + 1} has two supplies");
        _balance += supply;
        _turnover += Math.Abs(supply);
    }

    private void ReadTerminal()
    {
        int role = _records.Count == 3 && _records[2] is [byte letter] ? letter | 0x20 : 0;
        if (role is not ('s' or 't'))
            throw _records.Unexpected("'n NODE s' or 'n NODE t'");
        ref int? terminal = ref role == 's' ? ref _source : ref _sink;
        if (terminal is not null)
            throw lines.Error($"the file names a second {(role == 's' ? "source" : "sink")}");
        terminal = Node(1);
        if (_source == _sink)
            throw lines.Error("the source and the sink are the same node");
    }

    private void ReadArc()
    {
        Require(_isMaximum ? 4 : 6, _isMaximum ? "'a FROM TO CAPACITY'" : "'a FROM TO LOWER CAPACITY COST'");
        if (_network.Arcs == _arcs)
            throw lines.Error($"the file has more than the {_arcs} arcs that it declares");
        (int tail, int head) = (Node(1), Node(2));
        double lower = _isMaximum ? 0 : Numbers.AsWideBound(_records.Number(3));
        double capacity = Numbers.AsWideBound(_records.Number(_isMaximum ? 3 : 4));
        if (lower == double.PositiveInfinity || capacity == double.NegativeInfinity)
            throw lines.Error("the arc has an infinite bound that no flow can meet");

        // Some programs mean "no limit" by such a capacity, and others mean what it says.
        if (capacity < 0 && capacity < lower)
            throw lines.Error("the arc's capacity is negative; for an arc with no limit, write inf");
        if (capacity < lower)
            lines.Warn("an arc's capacity is below its lower bound, so no flow is feasible");
        _network.Add(tail, head, lower, capacity, _isMaximum ? 0 : _records.FiniteNumber(5));
    }

    private int Node(int field) => _records.Index(_records[field], "node", _nodes, first: 1);

    private void Require(int fields, string expected)
    {
        if (_records.Count != fields)
            throw _records.Unexpected(expected);
    }
}
