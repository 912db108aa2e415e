// Command docfreq counts the documents that hold a substring. Run "docfreq help" for its use.
package main

import (
	"os"

	"github.com/docfreq/docfreq/internal/app/cli"
)

func main() { os.Exit(cli.Main()) }
