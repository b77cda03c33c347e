package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/internal/words"
)

// dispatch runs the command that args name.
func (a app) dispatch(ctx context.Context, args []string) error {
	args, err := a.arrange(args)
	if err != nil {
		return settings.Usage(err)
	}
	return a.RunContext(ctx, append([]string{"taut"}, args...))
}

// arrange puts the command first, then its flags under their long names, then
// its files, since the cli package stops at the first argument that is no flag.
func (a app) arrange(args []string) ([]string, error) {
	var names []string
	for _, c := range a.VisibleCommands() {
		names = append(names, c.Name)
	}
	if len(args) == 0 {
		return nil, fmt.Errorf("no command given; try taut rules sample:shop, or taut help. The commands are %s", strings.Join(names, ", "))
	}
	at := slices.IndexFunc(args, func(arg string) bool { return a.Command(arg) != nil })
	switch first := args[0]; {
	case first == "version" || first == "--version" || first == "-v":
		return []string{"--version"}, nil
	case first == "help" || first == "--help" || first == "-h":
		if len(args) > 1 && at != 1 {
			return nil, words.Unknown("command", args[1], names)
		}
		return append([]string{"help"}, args[1:min(len(args), 2)]...), nil
	case at < 0 || at > 0 && !strings.HasPrefix(first, "-"):
		return nil, words.Unknown("command", first, names)
	}
	c := a.Command(args[at])
	flags, files := []string{c.Name}, []string{"--"}
	for rest := slices.Delete(slices.Clone(args), at, at+1); len(rest) > 0; rest = rest[1:] {
		switch arg := rest[0]; {
		case arg == "--":
			return slices.Concat(flags, files, rest[1:]), nil
		case arg == "--help" || arg == "-h":
			return []string{"help", c.Name}, nil
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			files = append(files, arg)
		default:
			flag, value, given, err := a.findFlag(c, arg)
			if err != nil {
				return nil, err
			}
			name := "--" + flag.Names()[0]
			if _, isSwitch := flag.(*cli.BoolFlag); !given && isSwitch {
				value = "true"
			} else if !given && len(rest) == 1 {
				return nil, fmt.Errorf("%s needs a value; see taut help %s", arg, c.Name)
			} else if !given {
				value, rest = rest[1], rest[1:]
			}
			if value == "" && name != "--missing" {
				return nil, fmt.Errorf("%s is empty; give it a value, or leave it out", name)
			}
			flags = append(flags, name+"="+value)
		}
	}
	return append(flags, files...), nil
}

// findFlag reads --name, --name=value, -n or -n5.
func (a app) findFlag(c *cli.Command, arg string) (flag cli.Flag, value string, given bool, err error) {
	name, value, given := strings.Cut(strings.TrimLeft(arg, "-"), "=")
	if arg[1] != '-' && len(arg) > 2 && strings.Contains("0123456789.", arg[2:3]) {
		name, value, given = arg[1:2], arg[2:], true
	}
	var known []string
	for _, f := range c.Flags {
		if slices.Contains(f.Names(), name) {
			return f, value, given, nil
		}
		known = append(known, "--"+f.Names()[0])
	}
	return nil, "", false, a.unknownFlag(c.Name, arg, name, known)
}

// unknownFlag says what to do in place of a flag that the command does not know.
func (a app) unknownFlag(command, arg, name string, known []string) error {
	if batch := map[string]string{"rules": "batch FILE", "findings": "batch FILE --findings"}[command]; name == "by" && batch != "" {
		return fmt.Errorf("%s has no flag --by; for a table for each group, and their comparison, run taut %s --by COLUMN --out-dir FOLDER", command, batch)
	}
	if command == "findings" && slices.Contains([]string{"s", "support", "c", "confidence"}, name) {
		return fmt.Errorf("findings takes no support and no confidence, since the evidence decides; leave out %s, or filter with --min count=25 or --min confidence=0.5", arg)
	}
	var takers []string
	for _, other := range a.VisibleCommands() {
		if slices.ContainsFunc(other.Flags, func(f cli.Flag) bool { return f.Names()[0] == name }) {
			takers = append(takers, "taut "+other.Name)
		}
	}
	hint := ""
	if near, alike := words.Nearest("--"+name, known); len(takers) > 0 {
		hint = " it is for " + strings.Join(takers, ", ") + ";"
	} else if alike {
		hint = " did you mean " + strings.Join(near, " or ") + "?"
	}
	return fmt.Errorf("%s has no flag %s;%s see taut help %[1]s", command, arg, hint)
}

// A valued flag keeps every value that it is given. Its help names it only once.
type valued struct{ cli.StringSliceFlag }

func (f *valued) String() string {
	return (&cli.StringFlag{Name: f.Name, Aliases: f.Aliases, Usage: f.Usage}).String()
}

func cliFlags(flags []flag) (out []cli.Flag) {
	for _, f := range flags {
		aliases := strings.Fields(f.Alias)
		if f.Switch {
			out = append(out, &cli.BoolFlag{Name: f.Name, Aliases: aliases, Usage: f.Usage, Category: f.Heading, DisableDefaultText: true})
		} else {
			out = append(out, &valued{cli.StringSliceFlag{Name: f.Name, Aliases: aliases, Usage: f.Usage, Category: f.Heading, KeepSpace: true}})
		}
	}
	return out
}

// parserOf returns a parser of the flags that were given, with any warnings about them.
func parserOf(c *cli.Context, flags []flag) (p *settings.Parser, warnings []string) {
	p = settings.NewParser()
	p.Files = c.Args().Slice()
	for _, f := range flags {
		if !c.IsSet(f.Name) {
			continue
		}
		values := c.StringSlice(f.Name)
		if f.Switch {
			values = []string{c.String(f.Name)}
		}
		if warning := p.Set(f, values...); warning != "" {
			warnings = append(warnings, warning)
		}
	}
	return p, warnings
}
