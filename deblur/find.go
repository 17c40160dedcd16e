package deblur

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/prslev/prslev/deblur/internal/estimate"
	"github.com/prslev/prslev/restore"
)

// findBlur estimates the blur into the report, and adjusts the job to how well it is known.
func (j *job[T]) findBlur(ctx context.Context, report *Report, compressed bool) error {
	s, tell := j.scene, j.Progress
	// The estimate's time is about that of restoring a few megapixels.
	share := 3e6 / (3e6 + float64(j.Region.Dx()*j.Region.Dy()))
	if j.Prior == restore.Nonlocal {
		share *= startShare
	}
	options := estimate.Options{ShakeOnly: j.Blur.Shape == Shake, Bound: int(math.Ceil(j.Blur.Size)), Noise: report.Noise, Compressed: compressed, Threads: j.Threads}
	if tell != nil {
		options.Progress, j.Progress = func(done float64) { tell(share * done) }, func(done float64) { tell(share + (1-share)*done) }
	}
	found, err := estimate.Find(ctx, estimate.Picture[T]{Width: s.width, Height: s.height, Planes: s.planes, Scale: s.scale, White: s.white}, options)
	if err != nil {
		return err
	}
	report.Blur, report.Kernel = Blur{Shape: Shape(found.Shape), Size: found.Size, Degrees: found.Degrees}, found.Kernel
	if found.Shape == estimate.Shake {
		report.Blur.Size = j.Blur.Size
	}
	j.Smoothing = cmp.Or(j.Smoothing, 1) * found.Allowance
	const unchanged = ", so the picture is left as it is; --blur names a blur to undo"
	warning := ""
	switch {
	case found.Doubt == estimate.Weak:
		j.strength, warning = 0.5, fmt.Sprintf("the evidence for the blur is weak, so it is undone gently, by half; --blur %s undoes it in full", report.Blur)
	case found.Doubt == estimate.PartlySharp:
		j.strength, warning = 0, "part of the picture is sharp already"+unchanged
	case found.Doubt == estimate.TooLittle:
		j.strength, warning = 0, "there is too little detail to find a blur in"+unchanged
	case found.Shape == estimate.None:
		j.strength, warning = 0, "no blur was found"+unchanged
	default:
		return nil
	}
	report.Warnings = append(report.Warnings, warning)
	return nil
}
