// Command taut turns transactions into the smallest set of association rules
// that implies all the others. Run "taut help" for its commands.
package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/cmd/taut/internal/watch"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/safefile"
)

// Exit statuses.
const (
	statusDone        = 0
	statusFailed      = 1
	statusUsage       = 2
	statusLimit       = 3
	statusInterrupted = 130
)

var errInterrupted = errors.New("interrupted")

func main() {
	watch.DelayCollection()
	signal.Ignore(syscall.SIGPIPE) // A closed pipe then shows as an error, and files are cleaned up.
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		cancel(errInterrupted)
	}()
	err := newApp().dispatch(ctx, os.Args[1:])
	safefile.Abandon()
	os.Exit(report(err))
}

// report prints an error, and returns the exit status for it.
func report(err error) int {
	if err == nil || isClosedPipe(err) {
		return statusDone
	}
	tellError(err)
	switch {
	case errors.Is(err, errInterrupted):
		return statusInterrupted
	case errors.Is(err, job.ErrLimit):
		return statusLimit
	case errors.Is(err, settings.ErrUsage), errors.Is(err, datasets.ErrOption), errors.Is(err, table.ErrQuery):
		return statusUsage
	}
	return statusFailed
}

func isClosedPipe(err error) bool {
	const windowsBrokenPipe, windowsNoData = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, syscall.EPIPE) || os.PathSeparator == '\\' && (errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData))
}

// version returns the module's version, as go install records it.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

// A command is one of taut's subcommands.
type command struct {
	name, args, usage string
	about, example    string
	flags             []flag
	files             [2]int // the least and the most; -1 for any number
	hidden            bool
	// parse turns the command's own flags into typed options, and returns the
	// work, which sees no flag. It is not run if the parser has found a fault.
	parse func(p *settings.Parser) task
}

type (
	task = func(*run) error
	flag = settings.Flag
)

// Short names for the makers of flags.
var (
	one, many, toggle = settings.One, settings.Many, settings.Switch
	group             = settings.Group
)

// dataFlags are the flags of a command that reads transactions and writes rows.
func dataFlags(formats []string, own ...flag) []flag {
	return slices.DeleteFunc(valuedFlags(formats, own...), func(f flag) bool { return f.Name == "value" })
}

// valuedFlags are dataFlags, and --value, for a command that makes use of it.
func valuedFlags(formats []string, own ...flag) []flag {
	return slices.Concat(group("Main", own...), settings.Outputs(formats), settings.ReadingFlags, settings.Resources)
}

// commands are listed in the help; hiddenCommands serve the Python package.
var commands, hiddenCommands []func() command

func init() { // Not in the declaration, since the completion command lists the others.
	commands = []func() command{
		rulesCommand, findingsCommand, closedCommand, latticeCommand, infoCommand, explainCommand, recommendCommand,
		sweepCommand, batchCommand, pairsCommand, pathsCommand, compareCommand, generateCommand, completionCommand,
	}
	hiddenCommands = []func() command{itemsetRulesCommand, partCommand}
}

type app struct{ *cli.App }

func newApp() app {
	a := app{&cli.App{
		Name: "taut", HelpName: "taut", Version: version(),
		Usage:     "turn transactions into the smallest set of rules that implies all the others",
		UsageText: "taut COMMAND FILE [flags]\n\nTry:  taut findings sample:shop\n      taut rules sample:shop",
		Description: "FILE is a path, a folder, - for standard input, a saved lattice, sample:shop or sample:fossils.\n" +
			"Exit status: 0 done, 1 bad input or I/O, 2 bad usage, 3 a limit was reached, 130 interrupted.",
		DisableSliceFlagSeparator: true, // Item names hold commas.
		ExitErrHandler:            func(*cli.Context, error) {},
		OnUsageError:              func(_ *cli.Context, err error, _ bool) error { return settings.Usage(err) },
	}}
	for _, describe := range slices.Concat(commands, hiddenCommands) {
		c := describe()
		a.Commands = append(a.Commands, &cli.Command{
			Name: c.name, Usage: c.usage, UsageText: strings.TrimSpace("taut "+c.name+" "+c.args) + " [flags]", HideHelpCommand: true,
			Description: c.about + "\n\nExample:\n  " + c.example, Flags: cliFlags(c.flags), Hidden: c.hidden, OnUsageError: a.OnUsageError,
			Action: func(ctx *cli.Context) error { return c.start(ctx) },
		})
	}
	return a
}
