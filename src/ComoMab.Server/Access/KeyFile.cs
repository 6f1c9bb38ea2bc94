using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace ComoMab.Server;

/// <summary>The file of named keys: <c>{"keys": [{"name", "role", "prefix", "sha256"}]}</c>.</summary>
internal static class KeyFile
{
    private const int LongestName = 100;

    public static IReadOnlyList<AccessKey> Read(string path) => Parse(SmallFile.Read(path), path);

    public static IReadOnlyList<AccessKey> Parse(byte[] bytes, string path)
    {
        using var document = JsonText.Parse(Encoding.UTF8.GetString(bytes), Refuse.Printable(path));
        var rows = new JsonInput(document.RootElement, Refuse.Printable(path)).Allow("keys")["keys"];
        var keys = rows.List(row =>
        {
            var hash = row.Allow("name", "role", "prefix", "sha256")["sha256"];
            var name = row["name"].Text();
            var role = row["role"].Text();
            var prefix = row.Optional("prefix")?.Text() ?? "";

            // The text is not quoted, since it may be the key itself.
            return EventHash.TryParse(hash.Text(), out var digest)
                ? row.Within(() => Checked(name, role, prefix, digest.ToString()))
                : throw Refuse.Invalid(hash.Place, "This is not 64 hexadecimal digits.", "Add keys with \"comomab keys add\".");
        });
        var repeated = keys.GroupBy(key => key.Name).Concat(keys.GroupBy(key => key.Sha256)).FirstOrDefault(same => same.Count() > 1);
        return repeated is null ? keys : throw Refuse.Invalid(
            rows.Place, $"The keys {Refuse.Some(repeated.Select(key => key.Name!))} have one name or one hash.", "Keep one.");
    }

    /// <returns>The new key, which is nowhere else.</returns>
    public static string Add(string path, string name, string role, string prefix)
    {
        var secret = "cmab_" + RandomNumberGenerator.GetHexString(64, lowercase: true);
        var added = Checked(name, role, prefix, AccessKey.HashOf(secret));
        Change(path, keys => keys.All(key => key.Name != name) ? [.. keys, added] : throw Refuse.Conflict(
            "name", $"The file has a key {Refuse.Quote(name)} already.", "Use another name, or \"keys remove\" first."));
        return secret;
    }

    public static void Remove(string path, string name) => Change(path, keys => keys.Any(key => key.Name == name)
        ? [.. keys.Where(key => key.Name != name)]
        : throw Refuse.Invalid("name", $"The file has no key {Refuse.Quote(name)}.", "\"keys list\" shows its names."));

    private static AccessKey Checked(string name, string role, string prefix, string hash) =>
        string.IsNullOrWhiteSpace(name) || name.Length > LongestName || name.Any(char.IsControl) ? throw Refuse.Invalid(
            "name", $"{Refuse.Quote(name)} cannot name a key.", $"Use 1 to {LongestName} characters, and no control character.")
        : !AccessKey.RoleNames.Contains(role) ? throw Refuse.Invalid(
            "role", $"{Refuse.Quote(role)} is unknown.", $"Use one of {string.Join(", ", AccessKey.RoleNames)}.")
        : !RunId.IsValid(prefix) && !RunId.IsValid(prefix + "a") ? throw Refuse.Invalid(
            "prefix", $"No run's ID begins with {Refuse.Quote(prefix)}.",
                "Give the first characters of IDs, such as shop-, with no wildcard.")
        : new AccessKey(name, Enum.Parse<Role>(role, ignoreCase: true), prefix, hash);

    /// <summary>
    /// Writes into the file itself, so that it keeps its owner and its mode. A server that reads half of it keeps its keys until it looks
    /// again. A whole draft is on the disk meanwhile, and is also the lock.
    /// </summary>
    private static void Change(string path, Func<IReadOnlyList<AccessKey>, AccessKey[]> change)
    {
        string? spent = null;
        try
        {
            var named = new FileInfo(path);
            var target = (named.LinkTarget is null ? named : named.ResolveLinkTarget(returnFinalTarget: true)!).FullName;
            using var draft = NewDraft(target + ".part");
            spent = draft.Name;
            var keys = change(new FileInfo(target) is { Exists: true, Length: > 0 } ? Read(path) : []);
            Write(draft, keys);
            using var file = new FileStream(target, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);

            // If the file is left in halves, the draft must stay.
            spent = null;
            Write(file, keys);
            spent = draft.Name;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Refuse.Invalid(
                Refuse.Quote(path),
                "The file cannot be written.",
                "Make it and its folder writable. Delete any .part file that an earlier command left beside it, or if the file is "
                    + "damaged, first copy that over it.");
        }
        finally
        {
            if (spent is not null)
            {
                File.Delete(spent);
            }
        }
    }

    private static void Write(FileStream file, AccessKey[] keys)
    {
        using var writer = new Utf8JsonWriter(file, new JsonWriterOptions { Indented = true });
        new JsonObject { ["keys"] = new JsonArray([.. keys.Select(ToJson)]) }.WriteTo(writer);
        writer.Flush();
        file.Write("\n"u8);
        file.SetLength(file.Position);
        file.Flush(flushToDisk: true);
    }

    private static FileStream NewDraft(string path)
    {
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                return new FileStream(path, FileMode.CreateNew, FileAccess.Write);
            }
            catch (IOException failure) when (attempt < 150 && failure is not DirectoryNotFoundException)
            {
                Thread.Sleep(20);
            }
        }
    }

    private static JsonNode ToJson(AccessKey key) =>
        new JsonObject { ["name"] = key.Name, ["role"] = AccessKey.NameOf(key.Role), ["prefix"] = key.Prefix, ["sha256"] = key.Sha256 };
}
