namespace Coppice.Modeling;

/// <summary>The names of the built-in sets. They are stored: never change one.</summary>
internal static class SetNames
{
    public const string SecondOrder = "second-order";
    public const string Rotated = "rotated";
    public const string Exponential = "exponential";
    public const string Power = "power";
    public const string Semidefinite = "semidefinite";
    public const string Ball = "ball";
    public const string Interval = "interval";

    public static bool IsBuiltIn(string name) =>
        name is SecondOrder or Rotated or Exponential or Power or Semidefinite or Ball or Interval;
}
