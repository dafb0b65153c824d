package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"time"
)

// The kernel counts a child's peak memory from the peak of the process that started it, and this one
// grows with the inputs that it generates. So a new, small copy of it starts each measured process.
const launchFlag = "-launch"

// cost is what one or more processes took.
type cost struct {
	time time.Duration
	peak int64 // resident bytes
}

// process is a command line, and the exit status that it must give.
type process struct {
	args   []string
	status int
}

func command(args ...string) process { return process{args: args} }

// launch runs a command with its standard output in a file, and prints what it took.
func launch(output string, args []string) error {
	file, err := os.Create(output)
	if err != nil {
		return err
	}
	defer file.Close()
	child := exec.Command(args[0], args[1:]...)
	child.Stdout, child.Stderr = file, os.Stderr
	started := time.Now()
	err = child.Run()
	elapsed, state := time.Since(started), child.ProcessState
	if state == nil {
		return err
	}
	_, err = fmt.Printf("%d %d %d %d\n", state.ExitCode(), elapsed, state.UserTime()+state.SystemTime(), peak(state))
	return err
}

// execute runs p once, with its standard output in a file.
func (b *bench) execute(p process, output string) (cost, error) {
	self, err := os.Executable()
	if err != nil {
		return cost{}, err
	}
	var messages bytes.Buffer
	launcher := exec.Command(self, append([]string{launchFlag, output}, p.args...)...)
	launcher.Stderr = &messages
	line, err := launcher.Output()
	var c cost
	var status int
	var processor time.Duration
	if err == nil {
		_, err = fmt.Sscan(string(line), &status, &c.time, &processor, &c.peak)
	}
	if err == nil && status != p.status {
		err = fmt.Errorf("exit status %d, not %d", status, p.status)
	}
	if err != nil {
		return c, fmt.Errorf("%s: %w\n%.1000s", p.args[0], err, &messages)
	}
	if b.cpu {
		c.time = processor
	}
	return c, nil
}
