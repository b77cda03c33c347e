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
	// The cli package lays out the help of every flag that it is given, which takes
	// longer than mining a small file. So it gets only those in use.
	if c := a.Command(args[0]); c != nil {
		c.Flags = slices.DeleteFunc(slices.Clone(c.Flags), func(f cli.Flag) bool {
			return !slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(arg, "--"+f.Names()[0]+"=") })
		})
		a.Commands = []*cli.Command{c}
	}
	return a.RunContext(ctx, append([]string{"taut"}, args...))
}

// arrange puts the command first, then its flags under their long names, then
// its files, since the cli package stops at the first argument that is no flag.
func (a app) arrange(args []string) ([]string, error) {
	var names []string
	for _, c := range a.Commands {
		names = append(names, c.Name)
	}
	if len(args) == 0 {
		return nil, fmt.Errorf("no command given; try taut rules sample:shop, or taut help. The commands are %s", strings.Join(names, ", "))
	}
	at := slices.IndexFunc(args, func(arg string) bool { return slices.Contains(names, arg) })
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
			flag, value, given, err := findFlag(c, arg)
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
func findFlag(c *cli.Command, arg string) (flag cli.Flag, value string, given bool, err error) {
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
	hint := ""
	if near, alike := words.Nearest("--"+name, known); alike {
		hint = " did you mean " + strings.Join(near, " or ") + "?"
	}
	return nil, "", false, fmt.Errorf("%s has no flag %s;%s see taut help %[1]s", c.Name, arg, hint)
}

// valuesOf returns the flags that were given.
func valuesOf(c *cli.Context) settings.Values {
	v := settings.Values{}
	for _, f := range c.Command.Flags {
		name := f.Names()[0]
		if !c.IsSet(name) {
			continue
		}
		if _, repeats := f.(*repeated); repeats {
			v[name] = c.StringSlice(name)
		} else {
			v[name] = []string{c.String(name)}
		}
	}
	return v
}
