package main

import (
	"strings"

	"github.com/xsltc/xsltc/internal/manual"
	"github.com/xsltc/xsltc/internal/xhtml"
)

func (c definition) described() manual.Command {
	flags, _ := c.declare(&invocation{})
	c.Flags = flags.FlagSet
	return c.Command
}

func describe() manual.Program {
	p := manual.Program{
		Name: "xsltc", Version: version(), Summary: "check, compile and run XSLT 1.0 stylesheets",
		Description: `xsltc is an XSLT 1.0 compiler with a typechecker. It proves that a stylesheet turns every valid
			input into valid output, or shows a small input that breaks it. It also runs the stylesheet, in place of xsltproc.`,
		Examples: []manual.Example{checkHelp().Examples[0], runHelp().Examples[0]},
		Sections: []manual.Section{
			{Title: "Arguments", Terms: [][2]string{
				{"STYLESHEET", "an XSLT 1.0 file, or a compiled .mtt"},
				{"DOCUMENT", "an XML file; - or none is standard input"},
				{"TYPE", "a DTD file, a document with a DOCTYPE, a public identifier that a catalog lists, or one of " + strings.Join(builtinTypes(), ", ")},
			}},
			{Title: "Exit status", Terms: [][2]string{
				{"0", "proved, valid, or done"},
				{"1", "the answer is no: refuted, invalid, or the stylesheet stopped the run"},
				{"2", "no answer: wrong usage, unreadable or ill-formed input, a static error, or input past a limit"},
				{"3", "unproven: no error was found, and something is not proved"},
			}},
			{Title: "Environment", Terms: [][2]string{
				{"XML_CATALOG_FILES", "the catalogs, separated by spaces, unless --catalog is given"},
				{"NO_COLOR", "if not empty, there is no colour"},
			}},
		},
		ValuesOf: valuesOf,
	}
	for _, c := range commands() {
		p.Commands = append(p.Commands, c.described())
	}
	return p
}

func builtinTypes() (names []string) {
	for _, b := range xhtml.All() {
		names = append(names, b.Name)
	}
	return names
}

func valuesOf(command, placeholder string) (words []string, files bool) {
	switch {
	case placeholder == "TYPE", placeholder == "" && command == "subtype":
		return builtinTypes(), true
	case placeholder == "FORMAT" && command == "compile":
		return compileFormats(), false
	case placeholder == "FORMAT":
		return reportFormats(), false
	case placeholder == "WHEN":
		return colorChoices(), false
	case command == "completion":
		return manual.Shells(), false
	case command == "help":
		for _, c := range commands() {
			words = append(words, c.Name)
		}
		return words, false
	}
	return nil, placeholder == "" || placeholder == "FILE" || strings.HasPrefix(placeholder, "DIR")
}

// examples pairs each purpose with the command line that follows it.
func examples(texts ...string) (list []manual.Example) {
	for i := 0; i < len(texts); i += 2 {
		list = append(list, manual.Example{Purpose: texts[i], Line: texts[i+1]})
	}
	return list
}

func checkHelp() manual.Command {
	return manual.Command{
		Name: "check", Arguments: "STYLESHEET --from TYPE [--to TYPE]", Summary: "prove that valid input gives valid output, or refute it",
		Description: `Decides whether the stylesheet turns every document that is valid for one type into one that is valid
			for another. The verdict is proved (exit 0); refuted (exit 1), with an input that was run and fails; or unproven
			(exit 3), with what stood in the way. Ctrl-C prints what is known so far.`,
		Examples: examples(
			"Prove that every manual gives valid XHTML", "xsltc check manual.xsl --from manual.dtd --to xhtml1-strict",
			"Do so for every value of the parameter edition", "xsltc check manual.xsl --from manual.dtd --any-param edition",
			"Accept today's findings", "xsltc check manual.xsl --from manual.dtd --write-baseline known.json",
			"Fail only on new ones", "xsltc check manual.xsl --from manual.dtd --baseline known.json",
		),
	}
}

func lintHelp() manual.Command {
	return manual.Command{
		Name: "lint", Arguments: "STYLESHEET --from TYPE", Summary: "find the slips that the input type shows",
		Description: `Warns of patterns and paths that never match, templates that no input reaches, and the like. It needs
			no output type and gives no verdict. It exits 1 with any warning.`,
		Examples: examples("Find a mistyped element name", "xsltc lint manual.xsl --from manual.dtd --from-root manual"),
	}
}

func runHelp() manual.Command {
	return manual.Command{
		Name: "run", Arguments: "STYLESHEET [DOCUMENT...] [-o FILE|DIR/]", Summary: "transform documents, as xsltproc does",
		Description: `Transforms each document. A file is replaced only by a whole result, and one bad document does not stop
			the others. It takes the flags of xsltproc, with one dash or two. Through a link named xsltproc the program is
			this command, with the exit statuses of xsltproc.`,
		Examples: examples(
			"Transform one document", "xsltc run manual.xsl manual.xml -o manual.html",
			"Transform many, on all cores", "xsltc run manual.xsl manual.xml guide.xml -o site/ --extension html",
			"Pass a parameter", "xsltc run --stringparam edition draft manual.xsl manual.xml",
			"Check first, and write nothing but valid output", "xsltc run manual.xsl manual.xml --from manual.dtd --to xhtml1-strict",
		),
	}
}

func compileHelp() manual.Command {
	return manual.Command{
		Name: "compile", Arguments: "STYLESHEET [-o FILE.mtt]", Summary: "write the transducer that is checked and run",
		Description: `Writes the macro tree transducer of a stylesheet as text. The other commands take that file in place
			of the stylesheet.`,
		Examples: examples(
			"Compile a stylesheet with its modules into one file", "xsltc compile manual.xsl -o manual.mtt",
			"Draw its procedures and their calls, for Graphviz", "xsltc compile manual.xsl --format dot -o manual.dot",
		),
	}
}

func validateHelp() manual.Command {
	return manual.Command{
		Name: "validate", Arguments: "DOCUMENT... [--type TYPE]", Summary: "validate documents against a DTD",
		Description: `Validates each document against a type, or else against its own DTD. It prints only what is wrong,
			and exits 1 for an invalid document and 2 for an ill-formed one.`,
		Examples: examples(
			"Use the DOCTYPE of each document", "xsltc validate manual.xml guide.xml",
			"Use a type of your choice", "xsltc validate manual.xml --type manual.dtd --root manual",
		),
	}
}

func subtypeHelp() manual.Command {
	return manual.Command{
		Name: "subtype", Arguments: "TYPE TYPE", Summary: "prove that every document of one DTD fits another",
		Description: `Proves that every document that is valid for the first type is valid for the second, or shows one
			that is not. --from-root is for the first type, and --to-root for the second.`,
		Examples: examples("Is the new version of a DTD backward compatible?", "xsltc subtype manual.dtd manual-2.dtd"),
	}
}

func completionHelp() manual.Command {
	return manual.Command{
		Name: "completion", Arguments: strings.Join(manual.Shells(), "|"), Summary: "print the completion script for a shell",
		Description: "Prints a script that makes a shell complete the commands, flags and built-in types of xsltc.",
		Examples:    examples("Print the script to source from ~/.bashrc", "xsltc completion bash"),
	}
}

func manHelp() manual.Command {
	return manual.Command{
		Name: "man", Summary: "print the manual page", Description: "Prints the manual page, in roff.",
		Examples: examples("Print the page to save as xsltc.1", "xsltc man"),
	}
}

func helpHelp() manual.Command {
	return manual.Command{
		Name: "help", Arguments: "[COMMAND]", Summary: "print the help of a command", Description: "Prints the help of a command, or lists the commands.",
		Examples: examples("Read about check", "xsltc help check"),
	}
}

func versionHelp() manual.Command {
	return manual.Command{
		Name: "version", Summary: "print the version", Description: "Prints the version of xsltc.",
		Examples: examples("Print it", "xsltc --version"),
	}
}
