// Command manual writes docfreq's man pages and shell completions into a folder, for a release.
package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"

	"github.com/docfreq/docfreq/internal/app/cli"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: manual FOLDER")
	}
	root := cli.Command()
	root.DisableAutoGenTag = true
	pages, completions := filepath.Join(os.Args[1], "man"), filepath.Join(os.Args[1], "completions")
	err := errors.Join(
		os.MkdirAll(pages, 0o777),
		os.MkdirAll(completions, 0o777),
		root.GenBashCompletionFileV2(filepath.Join(completions, "docfreq.bash"), true),
		root.GenZshCompletionFile(filepath.Join(completions, "_docfreq")),
		root.GenFishCompletionFile(filepath.Join(completions, "docfreq.fish"), true),
		root.GenPowerShellCompletionFileWithDesc(filepath.Join(completions, "docfreq.ps1")),
	)
	for _, cmd := range append(root.Commands(), root) {
		err = errors.Join(err, writePage(cmd, pages))
	}
	if err != nil {
		log.Fatal(err)
	}
}

func writePage(cmd *cobra.Command, dir string) error {
	var page bytes.Buffer
	packer := gzip.NewWriter(&page)
	header := &doc.GenManHeader{Section: "1", Source: "docfreq", Manual: "docfreq manual"}
	if err := errors.Join(doc.GenMan(cmd, header, packer), packer.Close()); err != nil {
		return err
	}
	name := strings.ReplaceAll(cmd.CommandPath(), " ", "-") + ".1.gz"
	return os.WriteFile(filepath.Join(dir, name), page.Bytes(), 0o666)
}
