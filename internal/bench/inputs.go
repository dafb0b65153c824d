package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

const megabyte = 1_000_000

// inputs writes generated files, the same on every run, and keeps the errors for the caller to ask once.
type inputs struct {
	folder string
	err    error
}

// file returns the path of what it wrote.
func (in *inputs) file(name, text string) string {
	path := filepath.Join(in.folder, name)
	in.err = errors.Join(in.err, os.WriteFile(path, []byte(text), 0o666))
	return path
}

// page has no doctype, so that no processor has a DTD to read.
func (in *inputs) page(megabytes int) string {
	return in.file(fmt.Sprintf("page-%d.xhtml", megabytes), xhtml(0, megabytes*megabyte))
}

func (in *inputs) smallPages(n int) (paths []string) {
	const doctype = `<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN" "http://www.w3.org/TR/xhtml1/DTD/xhtml1-strict.dtd">` + "\n"
	for i := range n {
		paths = append(paths, in.file(fmt.Sprintf("small-%04d.xhtml", i), doctype+xhtml(uint64(i), 2000)))
	}
	return paths
}

// xhtml returns a valid page of at least size bytes, about half of which are markup.
func xhtml(seed uint64, size int) string {
	const section = `<div class="section" id="s#">
<h2>~</h2>
<p>~ <b>~</b> ~ &amp; <a href="#s#">~ <b>~</b></a> ~ <em>~</em>.</p>
<ul>
<li>~</li>
<li><b>~</b> ~<ul><li>~</li></ul></li>
</ul>
<table summary="~"><tr><th>~</th><td class="cell">~</td></tr></table>
<pre>~ &lt; <b>~</b></pre>
</div>
`
	random, words := rand.New(rand.NewPCG(seed, 0)), strings.Fields("the dough rises in a warm kitchen while flour water salt and yeast become bread")
	var page strings.Builder
	page.WriteString("<html xmlns=\"http://www.w3.org/1999/xhtml\">\n<head><title>Bread</title></head>\n<body>\n")
	for n := 0; page.Len() < size; n++ {
		for i, markup := range strings.Split(strings.ReplaceAll(section, `s#"`, fmt.Sprintf(`s%d"`, n)), "~") {
			if i > 0 {
				for range random.IntN(5) {
					page.WriteString(words[random.IntN(len(words))] + " ")
				}
				page.WriteString(words[random.IntN(len(words))])
			}
			page.WriteString(markup)
		}
	}
	page.WriteString("</body>\n</html>\n")
	return page.String()
}

// repeat joins the texts for 0 up to n.
func repeat(n int, text func(i int) string) string {
	var all strings.Builder
	for i := range n {
		all.WriteString(text(i))
	}
	return all.String()
}

func stylesheet(declarations string) string {
	return `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">` + declarations + "</xsl:stylesheet>\n"
}
