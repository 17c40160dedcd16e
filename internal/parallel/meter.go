package parallel

import "sync"

// A Meter adds up the progress of equal parts that run at once.
type Meter struct {
	tell  func(done float64)
	mutex sync.Mutex
	parts []float64
	sum   float64
}

// NewMeter returns a meter that reports to tell, which may be nil.
func NewMeter(parts int, tell func(done float64)) *Meter {
	return &Meter{tell: tell, parts: make([]float64, parts)}
}

// Set records the share of a part that is done. The total never goes back.
func (m *Meter) Set(part int, done float64) {
	if m.tell == nil {
		return
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	done = min(max(done, m.parts[part]), 1)
	m.sum += done - m.parts[part]
	m.parts[part] = done
	m.tell(min(1, m.sum/float64(len(m.parts))))
}
