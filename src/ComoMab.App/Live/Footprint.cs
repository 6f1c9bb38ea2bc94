using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace ComoMab.App;

/// <summary>
/// Estimates the memory that a run keeps alive, by walking its objects. A formula would have to know every diagram, buffer and
/// model, and would miss the next one. It leaves out delegates and the objects of other libraries, such as a host's own policy.
/// </summary>
internal sealed class Footprint
{
    private const int HeaderBytes = 24;

    /// <summary>Of a longer array, only so many items are walked, and stand for the others.</summary>
    private const int MostItems = 64;

    private static readonly ConcurrentDictionary<Type, Layout> s_layouts = new();

    private readonly HashSet<object> _seen = new(ReferenceEqualityComparer.Instance);
    private readonly Stack<(object Value, double Weight)> _waiting = new();

    /// <summary>It only reads, so the objects may be in use meanwhile.</summary>
    public static long Of(object root)
    {
        var walk = new Footprint();
        var bytes = 0.0;
        walk.Reach(root, 1);
        while (walk._waiting.TryPop(out var next))
        {
            bytes += next.Weight * walk.Visit(next.Value, next.Weight);
        }

        return (long)bytes;
    }

    private static Layout LayoutOf(Type type) => s_layouts.GetOrAdd(type, static type =>
    {
        var isKnown = type.Namespace?.Split('.') is ["ComoMab", "Model" or "Projections" or "App"] or ["System", "Collections", ..]
            or ["System", "Numerics"]
                || (type.IsGenericType && type.Assembly == typeof(object).Assembly && !type.IsSubclassOf(typeof(Delegate)));
        var fields = new List<FieldInfo>();
        for (var level = isKnown ? type : null; level is not null; level = level.BaseType)
        {
            fields.AddRange(
                level.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly));
        }

        return new Layout(fields.Sum(field => SlotBytes(field.FieldType)), [.. fields.Where(field => MayRefer(field.FieldType))]);
    });

    private static int SlotBytes(Type type) => type.IsValueType ? RuntimeHelpers.SizeOf(type.TypeHandle) : IntPtr.Size;

    private static bool MayRefer(Type type) =>
        !type.IsPointer && (!type.IsValueType || (!type.IsPrimitive && LayoutOf(type).Links.Length > 0));

    private void Reach(object? value, double weight)
    {
        if (value is not null && (value is ValueType || _seen.Add(value)))
        {
            _waiting.Push((value, weight));
        }
    }

    private long Visit(object value, double weight)
    {
        if (value is string text)
        {
            return HeaderBytes + (2L * text.Length);
        }

        if (value is Array array)
        {
            var item = array.GetType().GetElementType()!;
            var walked = array.Rank == 1 && MayRefer(item) ? Math.Min(array.Length, MostItems) : 0;
            for (var index = 0; index < walked; index++)
            {
                Reach(array.GetValue((long)index * array.Length / walked), weight * array.Length / walked);
            }

            return HeaderBytes + (array.LongLength * SlotBytes(item));
        }

        // A struct's own bytes were counted where it lies.
        var layout = LayoutOf(value.GetType());
        Array.ForEach(layout.Links, field => Reach(field.GetValue(value), weight));
        return value is ValueType ? 0 : HeaderBytes + layout.Bytes;
    }

    private sealed record Layout(int Bytes, FieldInfo[] Links);
}
