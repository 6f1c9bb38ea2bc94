using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.CompilerServices;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace ComoMab.Files;

/// <summary>The values of one column in one row group, read in the order of the rows. A null and a NaN are empty cells.</summary>
internal abstract class ParquetColumn(DataField leaf)
{
    public DataField Field => leaf;

    /// <summary>The row group that it holds; −1 before the first.</summary>
    public int Group { get; set; } = -1;

    public virtual bool IsNumber => false;

    /// <summary>What it holds for each row, beside the characters of texts.</summary>
    public abstract int BytesPerRow { get; }

    /// <summary>
    /// Makes the library hand over a column of texts, half-precision numbers or intervals as bytes. It applies the byte lengths of
    /// DELTA_BYTE_ARRAY to characters, which garbles all but ASCII, and it cannot open a file with a half-precision column.
    /// </summary>
    /// <returns>What makes the column from its field; null if the element is left as it is.</returns>
    public static Func<DataField, ParquetColumn>? AsBytes(SchemaElement element)
    {
        Func<DataField, ParquetColumn>? make = element switch
        {
            { LogicalType.FLOAT16: not null } => field => new Values<ReadOnlyMemory<byte>>(field, ShowHalf, isNumber: true),
            { ConvertedType: ConvertedType.INTERVAL } => field => new Values<ReadOnlyMemory<byte>>(field, ShowInterval),
            { Type: Parquet.Meta.Type.BYTE_ARRAY, ConvertedType: not ConvertedType.DECIMAL, LogicalType: null or { DECIMAL: null } } =>
                field => new Texts(field),
            _ => null,
        };
        if (make is not null)
        {
            element.LogicalType = null;
            element.ConvertedType = null;
        }

        return make;
    }

    /// <param name="field">A column that has one value in each row.</param>
    /// <param name="secondsPerTick">What 1 stands for, if it holds lengths of time.</param>
    /// <returns>Null for a type that has no text.</returns>
    public static ParquetColumn? For(DataField field, decimal? secondsPerTick) => field.ClrType switch
    {
        var type when secondsPerTick is { } tick => type == typeof(int)
            ? new Values<int>(field, ticks => Durations.Write(ticks * tick))
            : new Values<long>(field, ticks => Durations.Write(ticks * tick)),
        var type when type == typeof(double) => new Numbers<double>(field, value => value),
        var type when type == typeof(long) => new Numbers<long>(field, value => value),
        var type when type == typeof(int) => new Numbers<int>(field, value => value),
        var type when type == typeof(short) => new Numbers<short>(field, value => value),
        var type when type == typeof(sbyte) => new Numbers<sbyte>(field, value => value),
        var type when type == typeof(ulong) => new Numbers<ulong>(field, value => value),
        var type when type == typeof(uint) => new Numbers<uint>(field, value => value),
        var type when type == typeof(ushort) => new Numbers<ushort>(field, value => value),
        var type when type == typeof(byte) => new Numbers<byte>(field, value => value),

        // These go through their shortest text, so that a single-precision 0.1 is 0.1.
        var type when type == typeof(float) => new Numbers<float>(field, null),
        var type when type == typeof(decimal) => new Numbers<decimal>(field, null, "G29"),
        var type when type == typeof(bool) => new Values<bool>(field, value => value ? "true" : "false"),
        var type when type == typeof(DateTime) => new Values<DateTime>(field, CellText.Of),
        var type when type == typeof(Guid) => new Values<Guid>(field, value => value.ToString()),
        _ => null,
    };

    public abstract void Load(ParquetRowGroupReader group);

    /// <summary>The cell of a row that is not before the last one asked for, valid until the next call.</summary>
    public abstract ReadOnlySpan<char> Text(int row);

    public virtual bool IsEmpty(int row) => Text(row).IsEmpty;

    /// <summary>The cell's value, if it has a quicker way to it than its text.</summary>
    public virtual double? Number(int row) => null;

    private static string ShowHalf(ReadOnlyMemory<byte> bytes) =>
        bytes.Length == 2 && BinaryPrimitives.ReadHalfLittleEndian(bytes.Span) is var value && !Half.IsNaN(value)
            ? value.ToString(CultureInfo.InvariantCulture)
            : "";

    /// <summary>An interval has months, days and milliseconds. A month has no one length, so it makes the cell no duration.</summary>
    private static string ShowInterval(ReadOnlyMemory<byte> bytes)
    {
        var parts =
            bytes.ToArray().Chunk(4).Select(part => part.Length == 4 ? BinaryPrimitives.ReadUInt32LittleEndian(part) : 0).ToArray();
        return parts is not [var months, var days, var milliseconds] ? ""
            : (months > 0 ? $"{Refuse.Count(months)} months " : "") + Durations.Write((86400m * days) + (milliseconds / 1000m));
    }

    /// <summary>Parquet stores only the values that are there, and for each row a level that says whether it has one.</summary>
    private abstract class Stored<T>(DataField leaf) : ParquetColumn(leaf)
        where T : struct
    {
        private T[] _values = [];
        private int[] _levels = [];
        private int _row;
        private int _at;

        public override int BytesPerRow => Unsafe.SizeOf<T>() + sizeof(int);

        public override void Load(ParquetRowGroupReader group)
        {
            var rows = (int)group.RowCount;
            if (_values.Length < rows)
            {
                _values = new T[rows];
                _levels = new int[Field.MaxDefinitionLevel > 0 ? rows : 0];
            }

            _row = 0;
            _at = 0;
            var levels = _levels.Length > 0 ? _levels.AsMemory(0, rows) : default(Memory<int>?);
            group.ReadRawAsync(Field, _values.AsMemory(0, rows), levels, null).AsTask().GetAwaiter().GetResult();
        }

        protected T? ValueAt(int row)
        {
            if (_levels.Length == 0)
            {
                return _values[row];
            }

            for (var full = Field.MaxDefinitionLevel; _row < row; _row++)
            {
                _at += _levels[_row] == full ? 1 : 0;
            }

            return _levels[row] == Field.MaxDefinitionLevel ? _values[_at] : null;
        }
    }

    private sealed class Texts(DataField leaf) : Stored<ReadOnlyMemory<byte>>(leaf)
    {
        private char[] _text = [];

        public override ReadOnlySpan<char> Text(int row)
        {
            var bytes = ValueAt(row).GetValueOrDefault().Span;
            bytes = bytes[..Math.Min(bytes.Length, 4 * FileLimits.RowLength)];
            _text = _text.Length >= bytes.Length ? _text : new char[2 * bytes.Length];
            var text = _text.AsSpan(0, System.Text.Encoding.UTF8.GetChars(bytes, _text));
            text.Replace('\0', '\uFFFD');
            return text.Trim();
        }
    }

    private sealed class Values<T>(DataField leaf, Func<T, string> show, bool isNumber = false) : Stored<T>(leaf)
        where T : struct
    {
        public override bool IsNumber => isNumber;

        public override ReadOnlySpan<char> Text(int row) => ValueAt(row) is { } value ? show(value) : "";
    }

    private sealed class Numbers<T>(DataField leaf, Func<T, double>? widen, string? format = null) : Stored<T>(leaf)
        where T : struct, System.Numerics.INumber<T>
    {
        private readonly char[] _digits = new char[64];

        public override bool IsNumber => true;

        public override bool IsEmpty(int row) => ValueAt(row) is not { } value || T.IsNaN(value);

        public override ReadOnlySpan<char> Text(int row) =>
            ValueAt(row) is { } value && !T.IsNaN(value) && value.TryFormat(_digits, out var length, format, CultureInfo.InvariantCulture)
                ? _digits.AsSpan(0, length)
                : [];

        public override double? Number(int row) =>
            widen is not null && ValueAt(row) is { } value && T.IsFinite(value) ? widen(value) : null;
    }
}
