//go:build !noasm

#include "textflag.h"

// Eight 64-bit lanes of ones, then eight of zeros: a window on it masks a tail.
DATA lanes<>+0(SB)/8, $-1
DATA lanes<>+8(SB)/8, $-1
DATA lanes<>+16(SB)/8, $-1
DATA lanes<>+24(SB)/8, $-1
DATA lanes<>+32(SB)/8, $-1
DATA lanes<>+40(SB)/8, $-1
DATA lanes<>+48(SB)/8, $-1
DATA lanes<>+56(SB)/8, $-1
GLOBL lanes<>(SB), RODATA|NOPTR, $128

// The number of bits in each value of a nibble.
DATA nibbles<>+0(SB)/8, $0x0302020102010100
DATA nibbles<>+8(SB)/8, $0x0403030203020201
GLOBL nibbles<>(SB), RODATA|NOPTR, $16

// The bytes 1<<0 to 1<<7.
DATA powers<>+0(SB)/8, $0x8040201008040201
GLOBL powers<>(SB), RODATA|NOPTR, $8

// LOAD reads the next min(CX, 4) elements of SI into Y2 and of DX into X3, with
// zeros after them. R13 points at the zeros of lanes.
#define LOAD \
	MOVQ       $4, AX          \
	CMPQ       CX, AX          \
	CMOVQLT    CX, AX          \
	NEGQ       AX              \
	VMOVDQU    (R13)(AX*8), Y2 \
	VMOVDQU    (R13)(AX*4), X3 \
	VPMASKMOVQ (SI), Y2, Y2    \
	VPMASKMOVD (DX), X3, X3

// PACK appends the lanes of Y2 and X3 that AX picks to DI and R8, which hold R9.
#define PACK \
	POPCNTL   AX, BX                \
	SHLL      $6, AX                \
	VMOVDQU   (R12)(AX*1), Y4       \
	VPERMD    Y2, Y4, Y2            \
	VPERMILPS 32(R12)(AX*1), X3, X3 \
	VMOVDQU   Y2, (DI)(R9*8)        \
	VMOVDQU   X3, (R8)(R9*4)        \
	ADDQ      BX, R9

TEXT ·selectAVX2(SB), NOSPLIT, $0-64
	MOVQ         rows+0(FP), SI
	MOVQ         weights+8(FP), DX
	MOVQ         size+16(FP), CX
	VPBROADCASTQ bit+24(FP), Y0
	MOVQ         outRows+32(FP), DI
	MOVQ         outWeights+40(FP), R8
	LEAQ         ·packing(SB), R12
	LEAQ         lanes<>+64(SB), R13
	XORQ         R9, R9
	VPXOR        Y1, Y1, Y1 // the bits that some selected row lacks

loop:
	LOAD
	VPAND     Y2, Y0, Y4
	VPCMPEQQ  Y4, Y0, Y4
	VPANDN    Y4, Y2, Y5
	VPOR      Y5, Y1, Y1
	VMOVMSKPD Y4, AX
	PACK
	ADDQ      $32, SI
	ADDQ      $16, DX
	SUBQ      $4, CX
	JG        loop

	VEXTRACTI128 $1, Y1, X2
	VPOR         X2, X1, X1
	VPUNPCKHQDQ  X1, X1, X2
	VPOR         X2, X1, X1
	VMOVQ        X1, AX
	NOTQ         AX
	MOVQ         R9, n+48(FP)
	MOVQ         AX, all+56(FP)
	VZEROUPPER
	RET

TEXT ·countAVX2(SB), NOSPLIT, $0-56
	MOVQ      rows+0(FP), SI
	MOVQ      weights+8(FP), DX
	MOVQ      size+16(FP), CX
	MOVQ      offset+24(FP), AX
	VPMOVZXBD powers<>(SB), Y0
	VPSLLD    $8, Y0, Y1
	VPXOR     Y2, Y2, Y2
	VPXOR     Y3, Y3, Y3
	TESTQ     CX, CX
	JZ        done
	ADDQ      AX, SI

loop:
	// VPSIGND keeps a weight where the row's bit is set, and zeroes it elsewhere.
	VPBROADCASTW (SI), Y4
	VPBROADCASTD (DX), Y5
	VPAND        Y4, Y0, Y6
	VPAND        Y4, Y1, Y7
	VPSIGND      Y6, Y5, Y6
	VPSIGND      Y7, Y5, Y7
	VPADDD       Y6, Y2, Y2
	VPADDD       Y7, Y3, Y3
	ADDQ         $8, SI
	ADDQ         $4, DX
	DECQ         CX
	JNZ          loop

done:
	MOVQ         counts+40(FP), DI
	VMOVDQU      Y2, (DI)
	VMOVDQU      Y3, 32(DI)
	MOVL         least+32(FP), AX
	VMOVD        AX, X4
	VPBROADCASTD X4, Y4
	VPMINUD      Y2, Y4, Y2
	VPMINUD      Y3, Y4, Y3
	VPCMPEQD     Y2, Y4, Y2
	VPCMPEQD     Y3, Y4, Y3
	VMOVMSKPS    Y2, AX
	VMOVMSKPS    Y3, BX
	SHLL         $8, BX
	ORL          BX, AX
	MOVQ         AX, frequent+48(FP)
	VZEROUPPER
	RET

// NARROW sorts out the columns in Y2, whose ids are in X3.
#define NARROW \
	VPAND     Y2, Y0, Y2            \
	VPSRLQ    $4, Y2, Y5            \
	VPAND     Y2, Y9, Y4            \
	VPAND     Y5, Y9, Y5            \
	VPSHUFB   Y4, Y8, Y4            \
	VPSHUFB   Y5, Y8, Y5            \
	VPADDB    Y4, Y5, Y4            \
	VPSADBW   Y4, Y10, Y4           \
	VPCMPGTQ  Y4, Y1, Y4            \ // too few bits
	VPCMPEQQ  Y2, Y0, Y5            \ // all of mask
	VPOR      Y4, Y5, Y4            \
	VMOVMSKPD Y5, AX                \
	POPCNTL   AX, BX                \
	SHLL      $6, AX                \
	VPERMILPS 32(R12)(AX*1), X3, X5 \
	VMOVDQU   X5, (R10)(R11*4)      \
	ADDQ      BX, R11               \
	VMOVMSKPD Y4, AX                \
	XORL      $15, AX               \
	PACK

TEXT ·narrowAVX2(SB), NOSPLIT, $0-80
	MOVQ           cols+0(FP), SI
	MOVQ           ids+8(FP), DX
	MOVQ           size+16(FP), CX
	VPBROADCASTQ   mask+24(FP), Y0
	VPBROADCASTQ   least+32(FP), Y1
	MOVQ           outCols+40(FP), DI
	MOVQ           outIDs+48(FP), R8
	MOVQ           full+56(FP), R10
	LEAQ           ·packing(SB), R12
	LEAQ           lanes<>+64(SB), R13
	XORQ           R9, R9
	XORQ           R11, R11
	VBROADCASTI128 nibbles<>(SB), Y8
	MOVL           $15, AX
	VMOVD          AX, X9
	VPBROADCASTB   X9, Y9
	VPXOR          Y10, Y10, Y10
	JMP            test

loop:
	VMOVDQU (SI), Y2
	VMOVDQU (DX), X3
	NARROW
	ADDQ    $32, SI
	ADDQ    $16, DX
	SUBQ    $4, CX

test:
	CMPQ CX, $4
	JG   loop
	LOAD
	NARROW

	MOVQ R9, n+64(FP)
	MOVQ R11, nFull+72(FP)
	VZEROUPPER
	RET

// RUNGS counts, in the lanes of Y2, Y3 and Y4, the eight rungs at that offset.
#define RUNGS(at) \
	VPMAXUD  at(SI), Y0, Y5 \
	VPMAXUD  at(SI), Y1, Y6 \
	VPMAXUD  at(DX), Y0, Y7 \
	VPCMPEQD Y5, Y0, Y5     \
	VPCMPEQD Y6, Y1, Y6     \
	VPCMPEQD Y7, Y0, Y7     \
	VPSUBD   Y5, Y2, Y2     \
	VPSUBD   Y6, Y3, Y3     \
	VPSUBD   Y7, Y4, Y4

TEXT ·rungsAVX2(SB), NOSPLIT, $0-28
	MOVQ         a+0(FP), SI
	MOVQ         b+8(FP), DX
	VBROADCASTSS x+16(FP), Y0
	VBROADCASTSS y+20(FP), Y1
	VPXOR        Y2, Y2, Y2
	VPXOR        Y3, Y3, Y3
	VPXOR        Y4, Y4, Y4
	RUNGS(0)
	RUNGS(32)
	RUNGS(64)
	RUNGS(96)
	RUNGS(128)
	RUNGS(160)
	RUNGS(192)
	RUNGS(224)
	VPSLLD       $8, Y3, Y3
	VPSLLD       $16, Y4, Y4
	VPADDD       Y3, Y2, Y2
	VPADDD       Y4, Y2, Y2
	VEXTRACTI128 $1, Y2, X3
	VPADDD       X3, X2, X2
	VPUNPCKHQDQ  X2, X2, X3
	VPADDD       X3, X2, X2
	VPSRLQ       $32, X2, X3
	VPADDD       X3, X2, X2
	VMOVD        X2, AX
	MOVL         AX, packed+24(FP)
	VZEROUPPER
	RET

// PLACE writes DX plus the lowest bit of AX at that offset from R8, and clears the bit.
#define PLACE(at) \
	TZCNTQ AX, BX     \
	BLSRQ  AX, AX     \
	ADDL   DX, BX     \
	MOVL   BX, at(R8)

TEXT ·siftAVX2(SB), NOSPLIT, $0-40
	MOVQ         counts+0(FP), SI
	MOVQ         size+8(FP), CX
	MOVBLZX      below+16(FP), AX
	MOVQ         out+24(FP), DI
	VMOVD        AX, X0
	VPBROADCASTB X0, Y0
	VPXOR        Y1, Y1, Y1
	XORQ         DX, DX
	XORQ         R9, R9

block:
	VMOVDQU   (SI)(DX*1), Y2
	VMOVDQU   32(SI)(DX*1), Y3
	VMOVDQU   Y1, (SI)(DX*1)
	VMOVDQU   Y1, 32(SI)(DX*1)
	VPCMPGTB  Y0, Y2, Y2
	VPCMPGTB  Y0, Y3, Y3
	VPMOVMSKB Y2, AX
	VPMOVMSKB Y3, BX
	SHLQ      $32, BX
	ORQ       BX, AX
	LEAQ      (DI)(R9*4), R8
	POPCNTQ   AX, BX
	ADDQ      BX, R9

places:
	// Four are written whether or not there are four, since a branch would be a coin toss.
	PLACE(0)
	PLACE(4)
	PLACE(8)
	PLACE(12)
	ADDQ  $16, R8
	TESTQ AX, AX
	JNZ   places
	ADDQ  $64, DX
	CMPQ  DX, CX
	JLT   block

	MOVQ R9, n+32(FP)
	VZEROUPPER
	RET

// HOLDERS sets AX to a bit for each column in Y1 and Y2 that holds all of Y0.
#define HOLDERS \
	VPAND     Y0, Y1, Y1 \
	VPAND     Y0, Y2, Y2 \
	VPCMPEQQ  Y0, Y1, Y1 \
	VPCMPEQQ  Y0, Y2, Y2 \
	VMOVMSKPD Y1, AX     \
	VMOVMSKPD Y2, BX     \
	SHLL      $4, BX     \
	ORL       BX, AX

TEXT ·holderAVX2(SB), NOSPLIT, $0-32
	MOVQ         cols+0(FP), SI
	MOVQ         size+8(FP), CX
	VPBROADCASTQ mask+16(FP), Y0
	XORQ         DX, DX
	JMP          test

loop:
	VMOVDQU (SI)(DX*8), Y1
	VMOVDQU 32(SI)(DX*8), Y2
	HOLDERS
	JNZ     found
	ADDQ    $8, DX
	SUBQ    $8, CX

test:
	CMPQ CX, $8
	JG   loop

	// The last columns are read with zeros after them, and their number is marked as a holder.
	LEAQ       lanes<>+64(SB), R13
	MOVQ       CX, AX
	SHLQ       $3, AX
	SUBQ       AX, R13
	VMOVDQU    (R13), Y1
	VMOVDQU    32(R13), Y2
	VPMASKMOVQ (SI)(DX*8), Y1, Y1
	VPMASKMOVQ 32(SI)(DX*8), Y2, Y2
	HOLDERS
	BTSL       CX, AX

found:
	TZCNTL AX, AX
	ADDQ   DX, AX
	MOVQ   AX, place+24(FP)
	VZEROUPPER
	RET
