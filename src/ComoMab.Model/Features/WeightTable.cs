namespace ComoMab.Model;

/// <summary>What the data say of one weight, apart from its prior.</summary>
/// <param name="Key">Which weight it is; 0 for an empty place.</param>
/// <param name="Precision">1 over the variance that the data alone leave.</param>
/// <param name="Pull">That times the mean that they alone give.</param>
/// <param name="Square">The square of its posterior mean, when it was last changed.</param>
/// <param name="Determined">The share of its posterior precision that was then the data's.</param>
/// <param name="Round">The round in which it was.</param>
internal record struct Weight(ulong Key, double Precision, double Pull, float Square, float Determined, long Round);

/// <summary>
/// The weights of a regression, by their hashes, in buckets. It doubles as it fills, up to a million weights. After that a full bucket
/// forgets the weight that was changed longest ago. Copy-on-write: forks share it until one of them writes.
/// </summary>
internal sealed class WeightTable
{
    private const int InBucket = 4, MostBuckets = 1 << 18;

    private PagedRows<Weight> _buckets = NewBuckets(64);
    private int _bucketCount = 64;
    private int _count;

    /// <summary>A weight; one that nothing is known of if it is not there.</summary>
    public Weight this[ulong key]
    {
        get
        {
            foreach (var bucket in (ReadOnlySpan<int>)[BucketOf(key), BucketOf(key >> 32)])
            {
                foreach (ref readonly var weight in Bucket(_buckets, bucket))
                {
                    if (weight.Key == key)
                    {
                        return weight;
                    }
                }
            }

            return default;
        }
    }

    public WeightTable Fork()
    {
        var fork = (WeightTable)MemberwiseClone();
        fork._buckets = _buckets.Fork();
        return fork;
    }

    /// <summary>Stores a weight in its own place, or else in the one of its two buckets that was changed longest ago.</summary>
    public void Set(in Weight weight)
    {
        int bucket = 0, place = 0;
        var round = long.MaxValue;
        foreach (var candidate in (ReadOnlySpan<int>)[BucketOf(weight.Key), BucketOf(weight.Key >> 32)])
        {
            var row = Bucket(_buckets, candidate);
            for (var index = 0; index < row.Length; index++)
            {
                var age = row[index].Key == weight.Key ? long.MinValue : row[index].Key == 0 ? index - InBucket : row[index].Round;
                if (age < round)
                {
                    bucket = candidate;
                    place = index;
                    round = age;
                }
            }
        }

        if (round >= 0 && _bucketCount < MostBuckets && 4 * _count > _bucketCount)
        {
            Double();
            Set(weight);
            return;
        }

        _count += round is < 0 and > long.MinValue ? 1 : 0;
        _buckets.Writable((bucket * InBucket) + place)[0] = weight;
    }

    public void Write(SnapshotWriter writer)
    {
        writer.Write(_bucketCount);
        writer.Write(_count);
        _buckets.Write(writer, _bucketCount * InBucket);
    }

    public void Read(SnapshotReader reader)
    {
        _bucketCount = reader.Read<int>();
        _count = reader.Read<int>();
        _buckets = NewBuckets(_bucketCount);
        _buckets.Read(reader, _bucketCount * InBucket);
    }

    /// <summary>A row is one weight and not a bucket, since each report copies the chunks of rows that it changes.</summary>
    private static PagedRows<Weight> NewBuckets(int count)
    {
        var buckets = new PagedRows<Weight>(1, default);
        buckets.GrowTo(count * InBucket);
        return buckets;
    }

    private static ReadOnlySpan<Weight> Bucket(PagedRows<Weight> weights, int bucket) =>
        weights.ChunkOf(bucket * InBucket).AsSpan((bucket * InBucket) & (PagedRows<Weight>.ChunkRows - 1), InBucket);

    private int BucketOf(ulong bits) => (int)bits & (_bucketCount - 1);

    private void Double()
    {
        var old = _buckets;
        var oldCount = _bucketCount;
        _bucketCount *= 2;
        _buckets = NewBuckets(_bucketCount);
        _count = 0;
        for (var bucket = 0; bucket < oldCount; bucket++)
        {
            foreach (ref readonly var weight in Bucket(old, bucket))
            {
                if (weight.Key != 0)
                {
                    Set(weight);
                }
            }
        }
    }
}
