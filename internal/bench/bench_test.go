package main

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/internal/testenv"
	"github.com/xsltc/xsltc/internal/xmlparse"
)

// The test binary is its own launcher, as the command is.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == launchFlag {
		main()
		return
	}
	m.Run()
}

func TestARowNeedsSuccessAndEqualResults(t *testing.T) {
	shell := testenv.Program(t, "sh")
	script := func(text string) side { return side{name: text, processes: []process{command(shell, "-c", text)}} }
	for _, c := range []struct{ ours, theirs, fault string }{
		{"echo id1", "echo id2", ""},
		{"echo a", "echo b", "different results"},
		{"true", "true", "no result"},
		{"echo a; exit 3", "echo a", "exit status 3"},
	} {
		sides := []side{script(c.ours), script(c.theirs)}
		got, err := (&bench{scratch: t.TempDir()}).measure(row{"row", func(*inputs) trial {
			return trial{ours: sides[0], reference: sides[1], rivals: []side{script("exit 1")}, agreeing: sides, unspecified: regexp.MustCompile(`\d`)}
		}})
		switch {
		case (err == nil) != (c.fault == "") || !strings.Contains(fmt.Sprint(err), c.fault):
			t.Errorf("%s beside %s: got the error %v, want %q", c.ours, c.theirs, err, c.fault)
		case err == nil && (got.reference.time <= 0 || !got.rivals[0].failed):
			t.Errorf("got %+v, want a time and a failed rival", got)
		}
	}
}

func TestPeakMemoryIsTheChildsOwn(t *testing.T) {
	const held = 200 * megabyte
	ballast := slices.Repeat([]byte{1}, held)
	b := &bench{scratch: t.TempDir()}
	c, err := b.execute(command(testenv.Program(t, "true")), b.standardOutput())
	if err != nil || c.peak > int64(len(ballast))/2 {
		t.Errorf("a program that does nothing took %d bytes (%v)", c.peak, err)
	}
}

func TestRatiosPairTheRounds(t *testing.T) {
	got := compare("", []cost{{1, 1}, {10, 1}, {300, 1}}, []cost{{2, 4}, {100, 4}, {100, 4}})
	if want := (comparison{cost: cost{100, 4}, ratio: ratio{0.5, 0.25}}); got != want {
		t.Errorf("got %#v, want %#v", got, want)
	}
}

func TestEachBoundDecidesTheVerdict(t *testing.T) {
	results := []result{{reference: comparison{ratio: ratio{0.2, 0.3}}}, {reference: comparison{ratio: ratio{0.8, 0.1}}}}
	for bounds, met := range map[target]bool{
		{mean: 0.41, time: 0.8, memory: 0.3}: true, {mean: 0.39}: false, {time: 0.79}: false, {memory: 0.29}: false,
	} {
		if got := (group{target: bounds}).verdict(results); strings.HasSuffix(got, "| yes |\n") != met {
			t.Errorf("%+v gives %s", bounds, got)
		}
	}
}

func TestGeneratedPagesAreValid(t *testing.T) {
	in := &inputs{folder: t.TempDir()}
	path := in.smallPages(1)[0]
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(in.err, err)
	}
	if _, invalid, err := xmlparse.Validate(data, path, xmlparse.Options{}); err != nil || len(invalid) > 0 {
		t.Error(err, invalid)
	}
}
