package manual

import (
	"fmt"
	"strings"
)

// Shells lists the shells that Completion knows.
func Shells() []string { return []string{"bash", "fish", "zsh"} }

// Completion returns the completion script for one of Shells.
func (p Program) Completion(shell string) string {
	switch shell {
	case "fish":
		return p.fish()
	case "zsh":
		return p.zsh()
	}
	return p.bash()
}

func (p Program) bash() string {
	var out strings.Builder
	offer := func(command, placeholder string) string {
		words, files := p.ValuesOf(command, placeholder)
		return fmt.Sprintf("words='%s' files=%t", strings.Join(words, " "), files)
	}
	var names []string
	for _, c := range p.Commands {
		names = append(names, c.Name)
	}
	fmt.Fprintf(&out, `_%s() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]} flags='--help --version' words files=false
  if ((COMP_CWORD == 1)); then
    words='%s'
  else
    case ${COMP_WORDS[1]} in
`, p.Name, strings.Join(names, " "))
	for _, c := range p.Commands {
		var flags []string
		fmt.Fprintf(&out, "    %s)\n      case $previous in\n", c.Name)
		for _, f := range c.flags() {
			if flags = append(flags, "--"+f.name); f.placeholder != "" {
				fmt.Fprintf(&out, "      --%s) %s ;;\n", f.name, offer(c.Name, f.placeholder))
			}
		}
		fmt.Fprintf(&out, "      *) %s ;;\n      esac\n      flags='%s' ;;\n", offer(c.Name, ""), strings.Join(flags, " "))
	}
	fmt.Fprintf(&out, `    esac
  fi
  [[ $current == -* ]] && words=$flags files=false
  COMPREPLY=($(compgen -W "$words" -- "$current"))
  if $files; then
    local file
    while IFS= read -r file; do COMPREPLY+=("$file"); done < <(compgen -f -- "$current")
  fi
}
complete -o filenames -F _%[1]s %[1]s
`, p.Name)
	return out.String()
}

func (p Program) zsh() string {
	var out strings.Builder
	describe := strings.NewReplacer("'", `'\''`, "[", `\[`, "]", `\]`, ":", `\:`).Replace
	action := func(command, placeholder string) string {
		switch words, files := p.ValuesOf(command, placeholder); {
		case files && words != nil:
			return "{compadd " + strings.Join(words, " ") + "; _files}"
		case files:
			return "_files"
		default:
			return "(" + strings.Join(words, " ") + ")"
		}
	}
	fmt.Fprintf(&out, "#compdef %[1]s\n_%[1]s() {\n  if ((CURRENT == 2)); then\n    local -a choices=(\n", p.Name)
	for _, c := range p.Commands {
		fmt.Fprintf(&out, "      '%s:%s'\n", c.Name, describe(c.Summary))
	}
	out.WriteString("    )\n    _describe command choices\n    return\n  fi\n  shift words\n  ((CURRENT--))\n  case $words[1] in\n")
	for _, c := range p.Commands {
		fmt.Fprintf(&out, "  %s) _arguments \\\n", c.Name)
		for _, f := range c.flags() {
			fmt.Fprintf(&out, "    '*--%s[%s]", f.name, describe(f.usage))
			if f.placeholder != "" {
				fmt.Fprintf(&out, ":%s:%s", f.placeholder, action(c.Name, f.placeholder))
			}
			out.WriteString("' \\\n")
		}
		fmt.Fprintf(&out, "    '*:argument:%s' ;;\n", action(c.Name, ""))
	}
	fmt.Fprintf(&out, "  esac\n}\nif [[ $funcstack[1] == _%[1]s ]]; then _%[1]s \"$@\"; else compdef _%[1]s %[1]s; fi\n", p.Name)
	return out.String()
}

func (p Program) fish() string {
	var out strings.Builder
	quote := func(text string) string { return "'" + strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace(text) + "'" }
	offer := func(command, placeholder string) string {
		words, files := p.ValuesOf(command, placeholder)
		if files {
			return "-F -a " + quote(strings.Join(words, " "))
		}
		return "-f -a " + quote(strings.Join(words, " "))
	}
	for _, c := range p.Commands {
		fmt.Fprintf(&out, "complete -c %s -n __fish_use_subcommand -f -a %s -d %s\n", p.Name, c.Name, quote(c.Summary))
		within := fmt.Sprintf("complete -c %s -n '__fish_seen_subcommand_from %s'", p.Name, c.Name)
		fmt.Fprintf(&out, "%s %s\n", within, offer(c.Name, ""))
		for _, f := range c.flags() {
			fmt.Fprintf(&out, "%s -l %s -d %s", within, f.name, quote(f.usage))
			if f.placeholder != "" {
				out.WriteString(" -r " + offer(c.Name, f.placeholder))
			}
			out.WriteByte('\n')
		}
	}
	return out.String()
}
