package cli

import (
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/slurm"
)

// partFlag is a flag of the form K/N.
type partFlag corpus.Input

func (p *partFlag) Set(text string) error { return slurm.SetPart((*corpus.Input)(p), text) }
func (*partFlag) String() string          { return "" }
func (*partFlag) Type() string            { return "K/N" }

// addClusterFlags offers --part only if it is told what a part is of. The job refuses it otherwise.
func (at *place) addClusterFlags(cmd *cobra.Command, partOf, workDir string) {
	under(cmd, clusterGroup, func() {
		o := optionsOf(cmd, &at.cluster)
		o.add("slurm", "run the parts as a Slurm job array")
		o.add("sbatch", "with --slurm, pass `OPTION` to sbatch, as in --sbatch=--mem=8G")
		o.add("tasks", "with --slurm, make `N` parts")
		o.add("throttle", "with --slurm, run at most `N` tasks of an array at once")
		o.add("work-dir",
			"with --slurm, keep parts and logs under `FOLDER`, which all nodes reach (default: "+workDir+")")
		o.add("dry-run", "with --slurm, print the scripts and submit nothing")
		cmd.Flags().Var((*partFlag)(&at.Input), "part",
			"take only one of N parts of the "+partOf+", for a workflow engine")
		cmd.Flag("part").Hidden = partOf == ""
	})
}

// addSpillingClusterFlags is addClusterFlags for a job that has no parts, and uses its work folder without Slurm too.
func (at *place) addSpillingClusterFlags(cmd *cobra.Command) {
	at.addClusterFlags(cmd, "", "")
	cmd.Flag("work-dir").Usage = "keep what does not fit in memory under `FOLDER` " +
		"(default: TMPDIR, or with --slurm here)"
}

// checkCluster refuses the flags for Slurm without it, but for some that the command also uses alone.
func (at *place) checkCluster(cmd *cobra.Command, usedAlone ...string) error {
	for _, name := range []string{"dry-run", "tasks", "throttle", "sbatch", "work-dir"} {
		if !at.cluster.Slurm && cmd.Flags().Changed(name) && !slices.Contains(usedAlone, name) {
			return usageError(cmd, "--%s needs --slurm", name)
		}
	}
	return nil
}

func (a *app) newCluster(at *place) *slurm.Cluster {
	return &slurm.Cluster{Settings: at.cluster, Threads: a.threads, Stdout: a.stdout, Options: a.corpusOptions()}
}

// taskCommand is what the scripts of a cluster call, under the name of their job.
func (a *app) taskCommand(name string) *cobra.Command {
	var part partFlag
	var planPath string
	cmd := &cobra.Command{Use: name, Hidden: true, RunE: func(cmd *cobra.Command, _ []string) error {
		plan, err := os.ReadFile(planPath)
		if err != nil {
			return err
		}
		ctx, stop := interruptible(cmd.Context())
		defer stop()
		return corpus.RunTask(ctx, plan, part.Part, part.Parts, a.stdout, a.corpusOptions())
	}}
	cmd.Flags().Var(&part, "part", "")
	cmd.Flags().StringVar(&planPath, "task", "", "")
	return cmd
}
