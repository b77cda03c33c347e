package settings

import (
	"cmp"
	"slices"
	"strings"

	"github.com/taut/taut/internal/words"
)

// A Line is a command line to show to the user, so that a run can be repeated.
// Nothing is steered by it.
type Line struct {
	Command             string
	Support, Confidence string
	Flags               []string
	Output              string
}

// Line returns the line that gives a command those of the flags that were given.
func (p *Parser) Line(command string, flags []Flag) Line {
	flags = slices.DeleteFunc(slices.Clone(flags), func(f Flag) bool {
		return f.Name == "support" || f.Name == "confidence" || f.Name == "output" || slices.Contains(Resources, f)
	})
	slices.SortFunc(flags, func(a, b Flag) int { return cmp.Compare(a.Name, b.Name) })
	return Line{command, p.Text("support"), p.Text("confidence"), p.Args(flags...), p.Text("output")}
}

// With returns the line with that flag set to that value.
func (l Line) With(flag, value string) Line {
	l.Flags = slices.Clone(l.Flags)
	if i := slices.Index(l.Flags, flag); i >= 0 && i+1 < len(l.Flags) {
		l.Flags[i+1] = value
	} else {
		l.Flags = append(l.Flags, flag, value)
	}
	return l
}

// Whole returns the line that shows its rows on the screen, with no --top to cut
// them short, and leaves alone the file that this one writes.
func (l Line) Whole() Line {
	if slices.Contains(l.Flags, "--top") {
		l = l.With("--top", "0")
	}
	if i := slices.Index(l.Flags, "--format"); i >= 0 && l.Output != "" {
		l.Flags = slices.Delete(slices.Clone(l.Flags), i, min(i+2, len(l.Flags)))
	}
	l.Output = ""
	return l
}

// For returns the line for those files, as a shell takes it.
func (l Line) For(files ...string) string {
	pair := func(flag, value string) []string {
		if value == "" {
			return nil
		}
		return []string{flag, value}
	}
	args := slices.Concat([]string{"taut", l.Command}, files, pair("-s", l.Support), pair("-c", l.Confidence), l.Flags, pair("-o", l.Output))
	for i := range args {
		args[i] = words.Shell(args[i])
	}
	return strings.Join(args, " ")
}

// Args spells out those of the flags that were given, as arguments.
func (p *Parser) Args(flags ...Flag) (args []string) {
	for _, f := range flags {
		name := "--" + f.Name
		if f.Name == "support" || f.Name == "confidence" {
			name = "-" + f.Alias
		}
		for _, value := range p.All(f.Name) {
			if !f.Switch {
				args = append(args, name, value)
			} else if value == "true" {
				args = append(args, name)
			}
		}
	}
	return args
}
