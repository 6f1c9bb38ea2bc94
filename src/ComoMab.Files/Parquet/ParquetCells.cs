using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using Apache.Arrow;
using Apache.Arrow.Arrays;
using Apache.Arrow.Types;

namespace ComoMab.Files;

/// <summary>Gives the values that Arrow has read from Parquet as cells. A null and a NaN are empty ones.</summary>
internal static class ParquetCells
{
    public static bool IsNumber(IArrowType type) => type is NumberType or Decimal32Type or Decimal64Type or Decimal128Type or Decimal256Type
        || (type is DictionaryType coded && IsNumber(coded.ValueType));

    /// <summary>The values of the commonest types of number. A single-precision one goes through its text, so that 0.1 stays 0.1.</summary>
    public static double? Number(IArrowArray cells, int row) => cells switch
    {
        DoubleArray numbers => numbers.GetValue(row),
        Int64Array numbers => numbers.GetValue(row),
        Int32Array numbers => numbers.GetValue(row),
        _ => null,
    };

    /// <param name="cells">The values.</param>
    /// <param name="row">The index among them.</param>
    /// <param name="isInterval">Whether Parquet calls them intervals, which Arrow gives as bytes.</param>
    public static string Text(IArrowArray cells, int row, bool isInterval) => cells.IsNull(row) ? "" : cells switch
    {
        DictionaryArray coded => Text(coded.Dictionary, (int?)Number(coded.Indices, row) ?? Index(coded.Indices, row), isInterval),
        BinaryArray texts => Show(texts.GetBytes(row)),
        LargeBinaryArray texts => Show(texts.GetBytes(row)),
        BinaryViewArray texts => Show(texts.GetBytes(row)),
        BooleanArray flags => flags.GetValue(row) == true ? "true" : "false",
        DurationArray times => Durations.Write(times.Values[row] * SecondsPer(times.DataType.Unit)),
        Time32Array times => Durations.Write(times.Values[row] * SecondsPer(((TimeType)times.Data.DataType).Unit)),
        Time64Array times => Durations.Write(times.Values[row] * SecondsPer(((TimeType)times.Data.DataType).Unit)),
        TimestampArray times => CellText.Of(times.GetTimestampUnchecked(row).UtcDateTime),
        Date32Array days => CellText.Of(days.GetDateTime(row)!.Value),
        Date64Array days => CellText.Of(days.GetDateTime(row)!.Value),
        PrimitiveArray<double> numbers => Show(numbers.Values[row]),
        PrimitiveArray<float> numbers => Show(numbers.Values[row]),
        PrimitiveArray<Half> numbers => Show(numbers.Values[row]),
        PrimitiveArray<long> numbers => Show(numbers.Values[row]),
        PrimitiveArray<int> numbers => Show(numbers.Values[row]),
        PrimitiveArray<short> numbers => Show(numbers.Values[row]),
        PrimitiveArray<sbyte> numbers => Show(numbers.Values[row]),
        PrimitiveArray<ulong> numbers => Show(numbers.Values[row]),
        PrimitiveArray<uint> numbers => Show(numbers.Values[row]),
        PrimitiveArray<ushort> numbers => Show(numbers.Values[row]),
        PrimitiveArray<byte> numbers => Show(numbers.Values[row]),
        Decimal32Array numbers => ShowDecimal(numbers.GetString(row)!),
        Decimal64Array numbers => ShowDecimal(numbers.GetString(row)!),
        Decimal128Array numbers => ShowDecimal(numbers.GetString(row)!),
        Decimal256Array numbers => ShowDecimal(numbers.GetString(row)!),
        FixedSizeBinaryArray bytes => isInterval ? ShowInterval(bytes.GetBytes(row))
            : bytes.GetBytes(row) is { Length: 16 } id ? new Guid(id, bigEndian: true).ToString() : Show(bytes.GetBytes(row)),
        _ => throw new InvalidDataException("The column has a type without text."),
    };

    private static int Index(IArrowArray indices, int row) => int.Parse(Text(indices, row, false), CultureInfo.InvariantCulture);

    private static decimal SecondsPer(TimeUnit unit) =>
        unit switch { TimeUnit.Second => 1, TimeUnit.Millisecond => 1e-3m, TimeUnit.Microsecond => 1e-6m, _ => 1e-9m };

    /// <summary>A text that is too long for a row stays so.</summary>
    private static string Show(ReadOnlySpan<byte> text) =>
        System.Text.Encoding.UTF8.GetString(text[..Math.Min(text.Length, 4 * FileLimits.RowLength)]).Replace('\0', '\uFFFD').Trim();

    private static string Show<T>(T number)
        where T : INumber<T> => T.IsNaN(number) ? "" : number.ToString(null, CultureInfo.InvariantCulture);

    private static string ShowDecimal(string number) => number.Contains('.') ? number.TrimEnd('0').TrimEnd('.') : number;

    /// <summary>An interval has months, days and milliseconds. A month has no one length, so it makes the cell no duration.</summary>
    private static string ShowInterval(ReadOnlySpan<byte> parts)
    {
        var months = BinaryPrimitives.ReadUInt32LittleEndian(parts);
        var days = BinaryPrimitives.ReadUInt32LittleEndian(parts[4..]);
        var milliseconds = BinaryPrimitives.ReadUInt32LittleEndian(parts[8..]);
        return (months > 0 ? $"{Refuse.Count(months)} months " : "") + Durations.Write((86400m * days) + (milliseconds / 1000m));
    }
}
