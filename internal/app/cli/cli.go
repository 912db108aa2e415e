// Package cli is the docfreq command: one file for each subcommand, and the few things they share.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/python"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/platform/fserr"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// errNoMatch ends a query that found nothing, with status 1 and no message.
var errNoMatch = errors.New("no match")

// An app is one run of the command.
type app struct {
	stdin                  io.Reader
	stdout, stderr         io.Writer
	stdoutTerm, stderrTerm bool
	threads                int
	json                   bool
	hasFinding             bool // What was asked for is there, even if no row shows it.

	drawing sync.Mutex
	meter   *meter // of the stage under way, if there is one
}

// Main runs the command line of this process, and returns its exit status.
func Main() int {
	a := &app{
		stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr, stdoutTerm: isTerminal(os.Stdout),
		stderrTerm: isTerminal(os.Stderr),
	}
	return dieIfInterrupted(a.run(context.Background(), os.Args[1:]))
}

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

func (a *app) execute(ctx context.Context, args []string) error {
	root := a.root()
	a.addCommands(root, args)
	root.SetArgs(args)
	return root.ExecuteContext(option.WithSpelling(ctx, option.Command))
}

// Command returns the whole tree of commands, for writing their manual.
func Command() *cobra.Command {
	a := new(app)
	root := a.root()
	a.addCommands(root, nil)
	return root
}

func (a *app) run(ctx context.Context, args []string) int {
	switch err := a.execute(ctx, args); {
	case err == nil, errors.Is(err, syscall.EPIPE):
		return 0
	case errors.Is(err, errNoMatch):
		return 1
	case errors.Is(err, corpus.ErrUnread):
	case errors.Is(err, context.Canceled):
		a.say("interrupted")
	default:
		a.say("%s", option.Command.Message(err))
	}
	return 2
}

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "docfreq",
		Short: "Count the documents that hold any substring, exactly",
		Long: `The exit status is 0 if something matched or the job was done, 1 if no pattern
matched, and 2 on an error.`,
		Example: `  docfreq count notes/ TODO            # straight on a folder
  docfreq build -o notes.idx notes/    # keep an index
  docfreq count notes.idx -f words.txt
  docfreq overlap train/ -f test.jsonl --report leaks.html
  docfreq matrix genomes/ --per-file --both-strands -f probes.fa --mismatches 1`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return nil
			}
			if similar := cmd.SuggestionsFor(args[0]); len(similar) > 0 {
				return fmt.Errorf("unknown command %q; did you mean %s?", args[0], strings.Join(similar, " or "))
			}
			return usageError(cmd, "unknown command %q", args[0])
		},
		SuggestionsMinimumDistance: 2,
		RunE:                       func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			if a.threads < 0 {
				return usageError(cmd, "--threads cannot be negative")
			} else if a.threads > 0 && a.threads < runtime.GOMAXPROCS(0) {
				runtime.GOMAXPROCS(a.threads)
			}
			return nil
		},
	}
	root.SetHelpFunc(printHelp)
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetFlagErrorFunc(flagError)
	root.PersistentFlags().IntVar(&a.threads, "threads", 0, "use at most `N` cores (default all)")
	return root
}

// addCommands adds only the command that the arguments start with, if they do: setting up
// the flags of all is a tenth of a single query's time.
func (a *app) addCommands(root *cobra.Command, args []string) {
	if len(args) > 0 && args[0] == "python-worker" {
		root.AddCommand(a.workerCommand())
		return
	}
	if len(args) == 5 && args[1] == "--part" && args[3] == "--task" {
		root.AddCommand(a.taskCommand(args[0]))
		return
	}
	groups := []struct {
		title    string
		commands map[string]func() *cobra.Command
	}{
		{"Ask:", map[string]func() *cobra.Command{
			"count": a.countCommand, "list": a.listCommand, "locate": a.locateCommand, "top": a.topCommand,
			"search": a.searchCommand, "phrases": a.phrasesCommand, "history": a.historyCommand, "show": a.showCommand,
		}},
		{"Audit a corpus:", map[string]func() *cobra.Command{
			"leaks": a.leaksCommand, "dedup": a.dedupCommand, "trace": a.traceCommand,
			"overlap": a.overlapCommand, "clean": a.cleanCommand, "mine": a.mineCommand,
		}},
		{"Screen sequences:", map[string]func() *cobra.Command{
			"pcr": a.pcrCommand, "matrix": a.matrixCommand, "markers": a.markersCommand,
		}},
		{"Build and keep:", map[string]func() *cobra.Command{
			"build": a.buildCommand, "add": a.addCommand, "remove": a.removeCommand, "merge": a.mergeCommand,
			"update": a.updateCommand, "compact": a.compactCommand, "info": a.infoCommand, "verify": a.verifyCommand,
		}},
		{
			"Study and serve:", map[string]func() *cobra.Command{
				"serve": a.serveCommand, "compare": a.compareCommand, "runs": a.runsCommand,
			},
		},
	}
	for _, group := range groups {
		if len(args) > 0 && group.commands[args[0]] != nil {
			root.AddCommand(group.commands[args[0]]())
			return
		}
	}
	for _, group := range groups {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		for _, command := range group.commands {
			cmd := command()
			cmd.GroupID = group.title
			root.AddCommand(cmd)
		}
	}
}

// workerCommand is how the Python package starts its own front end.
func (a *app) workerCommand() *cobra.Command {
	return &cobra.Command{
		Use: "python-worker [CORPUS]", Hidden: true, Args: arguments(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return python.Serve(cmd.Context(), strings.Join(args, ""), a.stdin, a.stdout)
		},
	}
}

// packagedVersion is set by the build of the Python package, which has no version from Go.
var packagedVersion = "devel"

func version() string {
	name := packagedVersion
	if info, ok := debug.ReadBuildInfo(); ok && name == "devel" && strings.HasPrefix(info.Main.Version, "v") {
		name = info.Main.Version
	}
	return fmt.Sprintf("%s (index format %d)", name, store.Version)
}

func usageError(cmd *cobra.Command, format string, args ...any) error {
	return fmt.Errorf("%s; see %s --help", fmt.Sprintf(format, args...), cmd.CommandPath())
}

// arguments accepts from least to most arguments, and otherwise repeats the command's usage line.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return usageError(cmd, "usage: docfreq %s", cmd.Use)
		}
		return nil
	}
}

const unlimited = 1 << 30

// say writes one line to stderr. If that fails, there is nowhere left to report it.
func (a *app) say(format string, args ...any) {
	a.stopMeter()
	_, _ = fmt.Fprintln(a.stderr, "docfreq:", output.Line(fmt.Sprintf(format, args...)))
}

func (a *app) write(data []byte) error {
	if len(data) == 0 {
		return nil
	}
	if a.stdoutTerm { // Rows would run into the bar.
		a.stopMeter()
	}
	if _, err := a.stdout.Write(data); err != nil {
		return fmt.Errorf("cannot write the results: %w", fserr.Cause(err))
	}
	return nil
}

func (a *app) addJSONFlag(cmd *cobra.Command) {
	under(cmd, outputGroup, func() { cmd.Flags().BoolVar(&a.json, "json", false, "write JSON Lines") })
}

func (a *app) style() output.Style {
	switch {
	case a.json:
		return output.JSON
	case a.stdoutTerm:
		return output.Terminal
	}
	return output.Piped
}

func completeFrom(cmd *cobra.Command, flag string, choices []string) {
	// This fails only for a flag that does not exist, which the completion test would show.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}
