//go:build !noasm

#include "textflag.h"

TEXT ·prefetch(SB), NOSPLIT, $0-48
	MOVQ base+0(FP), SI
	MOVQ size+8(FP), BX
	MOVQ reach+16(FP), DI
	MOVQ at_base+24(FP), DX
	MOVQ at_len+32(FP), CX
	ADDQ SI, DI
	JMP  test

loop:
	MOVL       (DX), AX
	IMULQ      BX, AX
	PREFETCHT0 (SI)(AX*1)
	PREFETCHT0 (DI)(AX*1)
	ADDQ       $4, DX

test:
	DECQ CX
	JGE  loop
	RET
