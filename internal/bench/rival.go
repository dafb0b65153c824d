package main

import (
	"os"
	"os/exec"
)

// rival is a processor that is measured for comparison, and has no target. It is given no document
// whose DTD is on the web, since it would fetch that.
type rival struct {
	name      string
	transform func(stylesheet, document string) process
}

// saxonJar is where Debian's libsaxonhe-java puts it.
const saxonJar = "/usr/share/java/Saxon-HE.jar"

func installedRivals() (rivals []rival) {
	if xalan, err := exec.LookPath("Xalan"); err == nil {
		rivals = append(rivals, rival{"Xalan-C", func(stylesheet, document string) process {
			return command(xalan, document, stylesheet)
		}})
	}
	java, err := exec.LookPath("java")
	if _, missing := os.Stat(saxonJar); err == nil && missing == nil {
		rivals = append(rivals, rival{"Saxon-HE", func(stylesheet, document string) process {
			return command(java, "-cp", saxonJar, "net.sf.saxon.Transform", "-s:"+document, "-xsl:"+stylesheet)
		}})
	}
	return rivals
}
