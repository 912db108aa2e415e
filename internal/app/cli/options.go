package cli

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/internal/platform/option"
)

// options makes flags of the fields of some requests. Those hold their defaults and bounds, so a flag adds only its
// help.
type options struct {
	cmd   *cobra.Command
	table option.Table
}

func optionsOf(cmd *cobra.Command, requests ...any) options {
	cmd.Flags().SortFlags = false // The common ones are added first.
	return options{cmd, option.Of(requests...)}
}

// add takes a name, perhaps with its letter, as in "word,w".
func (o options) add(names, help string) {
	name, letter, _ := strings.Cut(names, ",")
	o.addAs(name, letter, o.table.Find(name), help)
}

func (o options) addAs(name, letter string, field *option.Field, help string) {
	flag := o.cmd.Flags().VarPF(field, name, letter, help)
	if field.Type() == "bool" {
		flag.NoOptDefVal, flag.DefValue = "true", "false"
	}
	if choices := field.Choices(); choices != nil {
		completeFrom(o.cmd, name, slices.DeleteFunc(choices, func(choice string) bool { return choice == "" }))
	}
}

// addOld keeps an earlier spelling of a flag working. The help does not show it.
func (o options) addOld(oldName, letter, name string) {
	o.addAs(oldName, letter, o.table.Find(name), "")
	o.cmd.Flag(oldName).Hidden = true
}

// addChoosing adds the flags that keep a job to some documents.
func (o options) addChoosing() {
	under(o.cmd, choosingGroup, func() {
		o.add("where", "keep to the documents with `LABEL=VALUE`; values of one label are alternatives")
		o.add("labels", "take labels from `FILE`: CSV or TSV with a header, and a column of documents' names")
		o.add("include", "take only the files, or an index's documents, that match `GLOB`")
		o.add("exclude", "leave out the files, or an index's documents, that match `GLOB`")
	})
}

// flagError is what a flag that cannot be read comes to.
func flagError(cmd *cobra.Command, err error) error {
	if refusal, isOurs := errors.AsType[*option.Error](err); isOurs {
		err = refusal
	}
	return usageError(cmd, "%s", option.Command.Message(err))
}
