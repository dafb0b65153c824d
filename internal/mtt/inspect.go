package mtt

// Inspect calls visit on each instruction of a body, and then on those within it. It does not
// follow calls.
func Inspect(body Body, visit func(Instruction)) {
	args := func(list []Arg) {
		for _, arg := range list {
			Inspect(arg.Value.Body, visit)
		}
	}
	for _, in := range body {
		visit(in)
		switch in := in.(type) {
		case *Element:
			Inspect(in.Body, visit)
		case *Attribute:
			Inspect(in.Body, visit)
		case *Comment:
			Inspect(in.Body, visit)
		case *ProcessingInstruction:
			Inspect(in.Body, visit)
		case *Copy:
			Inspect(in.Sets, visit)
			Inspect(in.Body, visit)
		case *Call:
			args(in.Args)
		case *Each:
			args(in.Args)
		case *Choose:
			for _, b := range in.Branches {
				Inspect(b.Body, visit)
			}
		case *Let:
			Inspect(in.Value.Body, visit)
		case *Message:
			Inspect(in.Body, visit)
		case *Document:
			Inspect(in.Body, visit)
		}
	}
}
