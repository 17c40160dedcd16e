package radon

// column returns a column of a lane's slice, as a side's rays see it: a row of one of the two planes, which may run backwards.
func (p *Projector[T]) column(side, lane, c int) (values []T, start, step int) {
	if c < 0 || c >= p.size {
		return p.zeros, 0, 1
	}
	s := p.symmetries[lane]
	plane, across, along := steep, s.flipColumns, s.flipRows
	if s.transpose != (side == shallow) {
		plane, across, along = shallow, along, across
	}
	if across {
		c = p.size - 1 - c
	}
	if values = p.planes[plane][c*p.size:][:p.size]; along {
		return values, p.size - 1, -1
	}
	return values, 0, 1
}

// line returns one lane of a line, from row 0 to the guard below the last row. A row's value and slope lie lanes apart.
func (p *Projector[T]) line(side, lane, c int) []T {
	return p.tables[side][2*p.lanes*(c*p.stride+1)+lane : 2*p.lanes*(c*p.stride+p.size+2)]
}

func (p *Projector[T]) tabulateStrip(side, from, to int) {
	lanes := p.lanes
	for c := from; c < to; c++ {
		clear(p.tables[side][2*lanes*c*p.stride:][:2*lanes])
		for lane := range lanes {
			left, i, leftStep := p.column(side, lane, c-1)
			right, j, rightStep := p.column(side, lane, c)
			line, above, total := p.line(side, lane, c), 0.0, 0.0
			for k := 0; k < 2*lanes*p.size; k, i, j = k+2*lanes, i+leftStep, j+rightStep {
				slope := float64(left[i] - right[j])
				line[k], line[k+lanes] = T(above+slope/2), T(slope)
				above, total = above+slope, total+float64(right[j])
			}
			line[2*lanes*p.size], line[2*lanes*p.size+lanes], p.totals[side][(c+1)*lanes+lane] = T(above), 0, T(total)
		}
	}
	if from == 0 {
		clear(p.totals[side][:lanes])
	}
}

// separatePair is the adjoint of tabulateStrip for a column and its mirror image.
// Under every symmetry those two are the same rows of the planes, so pairs can run at once.
func (p *Projector[T]) separatePair(_, first int) {
	pair := []int{first, p.size - 1 - first}
	if pair[0] == pair[1] {
		pair = pair[:1]
	}
	for _, c := range pair {
		clear(p.planes[steep][c*p.size:][:p.size])
		clear(p.planes[shallow][c*p.size:][:p.size])
	}
	for _, side := range p.sides {
		for _, c := range pair {
			for lane := range p.lanes {
				p.separate(side, lane, c)
			}
		}
	}
}

func (p *Projector[T]) separate(side, lane, c int) {
	lanes, left, right := p.lanes, p.line(side, lane, c), p.line(side, lane, c+1)
	column, i, step := p.column(side, lane, c)
	k := 2 * lanes * p.size
	below := float64(p.totals[side][(c+1)*lanes+lane]) + float64(right[k]-left[k])
	for k, i = k-2*lanes, i+(p.size-1)*step; k >= 0; k, i = k-2*lanes, i-step {
		level := float64(right[k] - left[k])
		column[i] += T(below + level/2 + float64(right[k+lanes]-left[k+lanes]))
		below += level
	}
}
