package settings

import (
	"slices"
	"strings"
)

// A Flag is one option of the command. Every flag takes text, which a Parser
// reads, so that the command line and a job file give the same results and errors.
type Flag struct {
	Name, Alias    string
	Usage, Heading string
	Repeats        bool
	Switch         bool // it takes no value
}

// One returns a flag that takes one value. names is "support", or "support s".
func One(names, usage string) Flag {
	name, alias, _ := strings.Cut(names, " ")
	return Flag{Name: name, Alias: alias, Usage: usage}
}

// Many returns a flag that may be given several times.
func Many(names, usage string) Flag {
	f := One(names, usage+" (repeats)")
	f.Repeats = true
	return f
}

// Switch returns a flag that takes no value.
func Switch(names, usage string) Flag {
	f := One(names, usage)
	f.Switch = true
	return f
}

// Group files flags under a heading of the help.
func Group(heading string, flags ...Flag) []Flag {
	flags = slices.Clone(flags)
	for i := range flags {
		flags[i].Heading = heading
	}
	return flags
}

// The flags that several commands share.
var (
	Support    = One("support s", "least support: a `COUNT` such as 25, or a share such as 0.01 or 1% (default: the lowest that leaves about 20,000 closed sets)")
	Confidence = One("confidence c", "least confidence, as a `SHARE`: 0.8, 80% or 4/5 (default: 0.8)")
	Top        = One("top", "give only the first `N` rows; 0 gives all (default: 40 for table, else all)")
	MaxLength  = One("max-length", "every rule of at most `N` items, on both sides together; 2 gives pairs")
	Scale      = One("scale", "`SCALE` of the weights: ratio (default) or log")
	Algorithm  = One("algorithm", "find tight pairs by this `ALGORITHM`: auto (default), 1 or tightening, 2 or paths, 3 or distances, 4 or weights")
	Measures   = Many("measures", "the measures to show, as a comma-separated `LIST`, or all (default: support,confidence,lift)")
	Output     = One("output o", "write to this `FILE`, whole or not at all; .gz and .zst compress it")
)

// Outputs returns the flags that say where results go. The first format is the default.
func Outputs(formats []string) []Flag {
	return Group("Output", One("format f", "`FORMAT`: "+strings.Join(formats, ", ")+" (default: from the extension of -o, else "+formats[0]+")"), Output)
}

// Resources are the flags that change how a run goes, but not its result.
var Resources = Group("Resources",
	One("threads", "use `N` threads (default: every core)"),
	One("max-memory", "use at most this `SIZE`, such as 8GB: spill to temporary files, or else stop with status 3 (default: 3/4 of what is available)"),
	One("temp-dir", "put temporary files in this `FOLDER` (default: the system's)"),
	One("timeout", "stop with status 3 after this `TIME`, such as 10m"),
	Switch("quiet q", "print no summary or progress; warnings and errors remain"))
