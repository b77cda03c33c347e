package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/internal/words"
)

func completionCommand() command {
	return command{
		name: "completion", args: "bash|zsh|fish", usage: "print a shell's completion script", files: [2]int{1, 1},
		about:   "Prints a script that completes taut's commands, flags and their values. Load it from the shell's start-up file.",
		example: "source <(taut completion bash)",
		parse:   func(*settings.Parser) task { return completion },
	}
}

func completion(r *run) (err error) {
	var script string
	a := newApp().App
	a.Setup()
	switch shell := r.files[0]; shell {
	case "bash":
		script = bashCompletion(a)
	case "zsh":
		script = "autoload -U +X compinit bashcompinit && compinit && bashcompinit\n" + bashCompletion(a)
	case "fish":
		script, err = a.ToFishCompletion()
		script = strings.ReplaceAll(script, " -f -l ", " -l ") // Let files complete after a flag.
	default:
		err = settings.Usage(words.Unknown("shell", shell, []string{"bash", "zsh", "fish"}))
	}
	if err == nil {
		_, err = os.Stdout.WriteString(script)
	}
	return err
}

func bashCompletion(a *cli.App) string {
	var commands, flags, measures []string
	for _, c := range a.VisibleCommands() {
		var own []string
		for _, f := range c.Flags {
			own = append(own, "--"+f.Names()[0])
		}
		commands, flags = append(commands, c.Name), append(flags, fmt.Sprintf("    %s) choices=%q ;;", c.Name, strings.Join(own, " ")))
	}
	for _, m := range antecedents.Measures() {
		measures = append(measures, m.Name)
	}
	return fmt.Sprintf(`_taut() {
  local word=${COMP_WORDS[COMP_CWORD]} choices=
  case ${COMP_WORDS[COMP_CWORD-1]} in
    --basis) choices="complete bstar gd representative minmax all" ;;
    --kind) choices="closed maximal generators frequent" ;;
    --layout) choices="td basket long onehot table now" ;;
    --rank) choices="order family genus species" ;;
    --correction) choices="holm bonferroni bh none" ;;
    --algorithm) choices="auto tightening paths distances weights" ;;
    --decimal) choices="point comma" ;;
    --date-order) choices="dmy mdy" ;;
    --scale) choices="ratio log" ;;
    --format) choices="table csv tsv jsonl json markdown xlsx parquet" ;;
    --sort | --measures) choices=%q ;;
  esac
  [[ $COMP_CWORD == 1 ]] && choices=%q
  [[ $word == -* ]] && case ${COMP_WORDS[1]} in
%s
  esac
  COMPREPLY=($(compgen -W "$choices" -- "$word"))
}
complete -o default -F _taut taut
`, strings.Join(measures, " "), strings.Join(commands, " "), strings.Join(flags, "\n"))
}
