package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// The headings of a command's flags. A flag that is put under none is among its options.
const (
	patternsGroup     = "Patterns"
	optionsGroup      = "Options"
	matchingGroup     = "Matching"
	outputGroup       = "Output"
	choosingGroup     = "Choosing documents"
	patternFilesGroup = "Reading files of patterns"
	readingGroup      = "Reading files"
	walkingGroup      = "Walking folders"
	clusterGroup      = "Clusters"
	generalGroup      = "General"
)

var flagGroups = []string{
	patternsGroup, optionsGroup, matchingGroup, outputGroup, choosingGroup, patternFilesGroup, readingGroup,
	walkingGroup, clusterGroup, generalGroup,
}

const groupKey = "group"

// under puts the flags that a function adds under a heading.
func under(cmd *cobra.Command, group string, add func()) {
	flags, before := cmd.Flags(), 0
	flags.SortFlags = false
	flags.VisitAll(func(*pflag.Flag) { before++ })
	add()
	flags.VisitAll(func(flag *pflag.Flag) {
		if before <= 0 && flag.Annotations == nil {
			flag.Annotations = map[string][]string{groupKey: {group}}
		}
		before--
	})
}

func groupOf(flag *pflag.Flag) string {
	switch group := flag.Annotations[groupKey]; {
	case group != nil:
		return group[0]
	case slices.Contains([]string{"threads", "help", "version"}, flag.Name):
		return generalGroup
	}
	return optionsGroup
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
		flags := pflag.NewFlagSet(group, pflag.ContinueOnError)
		flags.SortFlags = false
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if groupOf(flag) == group {
				flags.AddFlag(flag)
			}
		})
		const width, noise = 100, "[=true|false]" // pflag writes that after every switch.
		section(group+":\n", strings.ReplaceAll(flags.FlagUsagesWrapped(width), noise,
			strings.Repeat(" ", len(noise))))
	}
	_, _ = fmt.Fprint(cmd.OutOrStdout(), help.String()) // Cobra gives help no way to fail.
}
