package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// Every flag takes text, which package settings parses, so that the command line
// and a job file give the same results and the same errors.

// names splits "support s" into the long name and its aliases.
func names(spec string) (string, []string) {
	all := strings.Fields(spec)
	return all[0], all[1:]
}

func one(spec, usage string) cli.Flag {
	name, aliases := names(spec)
	return &cli.StringFlag{Name: name, Aliases: aliases, Usage: usage}
}

func many(spec, usage string) cli.Flag {
	name, aliases := names(spec)
	return &repeated{cli.StringSliceFlag{Name: name, Aliases: aliases, Usage: usage + " (repeats)", KeepSpace: true}}
}

// A repeated flag may be given several times. Its help names it only once.
type repeated struct{ cli.StringSliceFlag }

func (f *repeated) String() string {
	return (&cli.StringFlag{Name: f.Name, Aliases: f.Aliases, Usage: f.Usage}).String()
}

func toggle(spec, usage string) cli.Flag {
	name, aliases := names(spec)
	return &cli.BoolFlag{Name: name, Aliases: aliases, Usage: usage, DisableDefaultText: true}
}

// group files flags under a heading of the help.
func group(heading string, flags ...cli.Flag) []cli.Flag {
	for _, f := range flags {
		switch f := f.(type) {
		case *cli.StringFlag:
			f.Category = heading
		case *repeated:
			f.Category = heading
		case *cli.BoolFlag:
			f.Category = heading
		}
	}
	return flags
}

// dataFlags are the flags of a command that reads transactions and writes rows.
func dataFlags(formats []string, own ...cli.Flag) []cli.Flag {
	return slices.Concat(group("Main", own...), outputFlags(formats), readingFlags(), runFlags())
}

const (
	supportUsage    = "least support: a `COUNT` such as 25, or a share such as 0.01 or 1% (default: the lowest that leaves about 20,000 closed sets)"
	confidenceUsage = "least confidence, as a `SHARE`: 0.8, 80% or 4/5 (default: 0.8)"
)

func supportFlag() cli.Flag    { return one("support s", supportUsage) }
func confidenceFlag() cli.Flag { return one("confidence c", confidenceUsage) }

func topFlag() cli.Flag {
	return one("top", "give only the first `N` rows; 0 gives all (default: 40 for table, else all)")
}

func scaleFlag() cli.Flag { return one("scale", "`SCALE` of the weights: ratio (default) or log") }

func algorithmFlag() cli.Flag {
	return one("algorithm", "find tight pairs by this `ALGORITHM`: auto (default), 1 or tightening, 2 or paths, 3 or distances, 4 or weights")
}

func measuresFlag() cli.Flag {
	return many("measures", "the measures to show, as a comma-separated `LIST`, or all (default: support,confidence,lift)")
}

// ruleFlags choose and order rules.
func ruleFlags() []cli.Flag {
	return []cli.Flag{
		one("basis", "`BASIS`: complete (default), bstar, gd, representative, minmax or all"),
		many("target", "in place of a basis, every rule that leads to this `ITEM` and beats its shorter forms"),
		measuresFlag(),
		one("sort", "rank by this `MEASURE` (default: lift), or stream in any order with none"),
		topFlag(),
		toggle("short", "show each antecedent as the fewest items that pick out the same transactions"),
		many("min", "keep rules with at least this `MEASURE=VALUE`"),
		many("max", "keep rules with at most this `MEASURE=VALUE`"),
		many("lhs", "keep rules with an antecedent item that matches this name or `GLOB`"),
		many("rhs", "keep rules with a consequent item that matches this name or `GLOB`"),
		one("max-antecedent", "keep rules with at most `N` items on the left"),
		one("max-consequent", "keep rules with at most `N` items on the right"),
		one("alpha", "keep rules that pass Fisher's exact test at this `LEVEL`"),
		one("correction", "`METHOD` for the many tests: holm (default), bonferroni, bh or none"),
		algorithmFlag(), scaleFlag(),
	}
}

func outputFlags(formats []string) []cli.Flag {
	return group("Output",
		one("format f", "`FORMAT`: "+strings.Join(formats, ", ")+" (default: from the extension of -o, else "+formats[0]+")"),
		one("output o", "write to this `FILE`, whole or not at all; .gz and .zst compress it"))
}

func readingFlags() []cli.Flag {
	return group("Reading (guessed unless given)",
		one("layout", "`LAYOUT`: td, basket, long, onehot, table or now"),
		one("header", "whether a row names the columns; the `ANSWER` is yes or no"),
		many("id", "a `COLUMN`, by name or number, that identifies the transaction"),
		many("item", "a `COLUMN` that names the item"),
		one("split", "`TEXT` that separates the items within one cell"),
		many("rank", "NOW exports: the `RANK` of the items: order, family, genus (default) or species"),
		many("columns", "use only this `COLUMN`; commas separate several"),
		many("drop", "leave out this `COLUMN`; commas separate several"),
		one("bins", "tables: cut numeric columns into `N` ranges (default: 4)"),
		many("where", "keep the rows that pass this `TEST`, such as 'Quantity>0'"),
		many("missing", "a `VALUE` that stands for nothing"),
		many("include", "keep only the items that match this name or `GLOB`"),
		many("exclude", "leave out the items that match this name or `GLOB`"),
		toggle("fold-case", "merge names that differ only in letter case"),
		one("delimiter", "the `CHARACTER` between cells, or tab or space"),
		one("encoding", "the text's `ENCODING`, such as windows-1251"),
		one("sheet", "the workbook's `SHEET`, by name or number"))
}

func runFlags() []cli.Flag {
	return group("Resources",
		one("threads", "use `N` threads (default: every core)"),
		one("max-memory", "stop with status 3 before using this `SIZE`, such as 8GB (default: 3/4 of what is available)"),
		one("timeout", "stop with status 3 after this `TIME`, such as 10m"),
		toggle("quiet q", "print no summary or progress; warnings and errors remain"))
}
