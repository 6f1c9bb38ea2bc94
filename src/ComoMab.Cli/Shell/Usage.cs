using System.CommandLine;
using System.CommandLine.Parsing;

namespace ComoMab.Cli;

/// <summary>Refuses a command line that does not parse, in the form of every other refusal.</summary>
internal static class Usage
{
    public static void Check(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var name = command is RootCommand ? "comomab" : $"comomab {command.Name}";
        if (HasStrayAddress(parsed))
        {
            throw Refuse.Invalid(name, "A store's address is not expected here.", "Put --store before it.");
        }

        if (parsed.Errors.Count == 0)
        {
            return;
        }

        var words = parsed.Tokens.Select(token => token.Value).ToList();
        var known = command.Options.Concat(parsed.RootCommandResult.Command.Options).Select(option => option.Name)
            .Concat(command.Subcommands.Select(subcommand => subcommand.Name)).Distinct().ToList();

        // A mistyped option passes for an argument, and it is then its value that the parser complains of.
        var stray = words.Find(
            word => word.StartsWith("--", StringComparison.Ordinal) && word != "--" && !known.Contains(word))
            ?? (parsed.UnmatchedTokens is [var first, ..] ? first : null);
        throw stray is null ? Refuse.Invalid(name, parsed.Errors[0].Message, $"See \"{name} --help\".")
            : stray.Contains("://", StringComparison.Ordinal)
                && stray.Split('=')[0].Contains("://", StringComparison.Ordinal)
                ? Refuse.Invalid(name, "A URL is not expected here.", "Put --store before it.")
            : Refuse.Invalid(
                name,
                $"{Refuse.Quote(stray.StartsWith('-') ? stray.Split('=')[0] : stray)} is not expected here.",
                stray.StartsWith('-') || command is RootCommand
                    ? Spelling.Suggest(stray.Split('=')[0], known)
                    : $"See \"{name} --help\".");
    }

    /// <summary>
    /// Whether a password stands where a message might repeat it. An arm or a context may be any other URL, but a command's first
    /// argument is a run or a file.
    /// </summary>
    private static bool HasStrayAddress(ParseResult parsed)
    {
        var first = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens).FirstOrDefault()?.Value;
        var stores = parsed.GetResult(CommonOptions.Store)?.Tokens.Select(token => token.Value) ?? [];
        return (first is not null && StoreAddress.MayHoldPassword(first) && !Path.Exists(first))
            || parsed.UnmatchedTokens.Any(word => !word.StartsWith('-') && StoreAddress.MayHoldPassword(word))
            || parsed.Tokens.Select(token => token.Value).Except(stores)
                .Any(word => StoreAddress.HasServerScheme(word) && StoreAddress.MayHoldPassword(word));
    }
}
