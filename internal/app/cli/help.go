package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// flagGroups are the headings of a command's help. The first takes the flags that no other does.
var flagGroups = []struct{ title, names string }{
	{"Options", ""},
	{"Patterns", strings.Join(patternFlagNames, " ")},
	{"Matching", "ignore-case word regex iupac mismatches any and not"},
	{"Choosing documents", "where labels by include exclude"},
	{"Output", "json snippets context limit bed line-number vimgrep explain"},
	{"Reading files", ""},
	{"Walking folders", "follow gitignore vcs no-unpack"},
	{"Clusters", "slurm sbatch tasks throttle work-dir dry-run part expect-input"},
	{"General", "threads help version"},
}

func groupOf(flag *pflag.Flag) string {
	for _, group := range flagGroups {
		if slices.Contains(strings.Fields(group.names), flag.Name) {
			return group.title
		}
	}
	if _, isInput := flag.Annotations[inputFlag]; isInput {
		return "Reading files"
	}
	return flagGroups[0].title
}

// printHelp opens with the examples, which answer most questions.
func printHelp(cmd *cobra.Command, _ []string) {
	var help strings.Builder
	section := func(title, text string) {
		if text != "" {
			fmt.Fprintf(&help, "\n%s%s\n", title, strings.TrimRight(text, "\n"))
		}
	}
	help.WriteString(cmd.Short + "\n")
	section("Examples:\n", cmd.Example)
	usage := cmd.UseLine()
	if cmd.HasAvailableSubCommands() {
		usage = cmd.CommandPath() + " COMMAND [flags]; COMMAND --help tells more"
	}
	section("Usage:\n  ", usage)
	section("", cmd.Long)
	for _, group := range append(slices.Clone(cmd.Groups()), &cobra.Group{Title: "Other commands:"}) {
		var lines string
		for _, sub := range cmd.Commands() {
			if sub.GroupID == group.ID && sub.IsAvailableCommand() {
				lines += fmt.Sprintf("  %-11s %s\n", sub.Name(), sub.Short)
			}
		}
		section(group.Title+"\n", lines)
	}
	cmd.Flags().AddFlagSet(cmd.InheritedFlags())
	for _, group := range flagGroups {
		flags := pflag.NewFlagSet(group.title, pflag.ContinueOnError)
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if groupOf(flag) == group.title {
				flags.AddFlag(flag)
			}
		})
		const width, noise = 100, "[=true|false]" // pflag writes that after every switch.
		section(group.title+":\n", strings.ReplaceAll(flags.FlagUsagesWrapped(width), noise,
			strings.Repeat(" ", len(noise))))
	}
	_, _ = fmt.Fprint(cmd.OutOrStdout(), help.String()) // Cobra gives help no way to fail.
}
