//go:build !purego

#include "textflag.h"

// The vector versions of the kernels in columns.go.

#define PLANE_SIZE 4160
#define ALL_ROWS 4096

// LOAD8 and STORE8 move eight columns, stride bytes apart from SI on.
#define LOAD8(MOVE, stride, a, b, c, d, e, f, g, h) \
	MOVE (0*stride)(SI), a; MOVE (1*stride)(SI), b; MOVE (2*stride)(SI), c; MOVE (3*stride)(SI), d; \
	MOVE (4*stride)(SI), e; MOVE (5*stride)(SI), f; MOVE (6*stride)(SI), g; MOVE (7*stride)(SI), h

#define STORE8(MOVE, stride, a, b, c, d, e, f, g, h) \
	MOVE a, (0*stride)(SI); MOVE b, (1*stride)(SI); MOVE c, (2*stride)(SI); MOVE d, (3*stride)(SI); \
	MOVE e, (4*stride)(SI); MOVE f, (5*stride)(SI); MOVE g, (6*stride)(SI); MOVE h, (7*stride)(SI)

// SWAP512 and SWAP256 exchange the high j-bit blocks of a with the low ones of b.
#define SWAP512(j, mask, a, b) \
	VPSRLQ $j, a, Z8; VPSLLQ $j, b, Z9; VPTERNLOGQ $0xe4, mask, Z9, a; VPTERNLOGQ $0xd8, mask, Z8, b

#define SWAP256(j, mask, a, b) \
	VPSRLQ $j, a, Y8; VPXOR b, Y8, Y8; VPAND mask, Y8, Y8; VPXOR Y8, b, b; VPSLLQ $j, Y8, Y8; VPXOR Y8, a, a

// STAGES does three of a transposition's six stages on eight registers.
#define STAGES(SWAP, j4, j2, j1, m4, m2, m1, a, b, c, d, e, f, g, h) \
	SWAP(j4, m4, a, e); SWAP(j4, m4, b, f); SWAP(j4, m4, c, g); SWAP(j4, m4, d, h); \
	SWAP(j2, m2, a, c); SWAP(j2, m2, b, d); SWAP(j2, m2, e, g); SWAP(j2, m2, f, h); \
	SWAP(j1, m1, a, b); SWAP(j1, m1, c, d); SWAP(j1, m1, e, f); SWAP(j1, m1, g, h)

DATA blockMasks<>+0(SB)/8, $0x00000000ffffffff
DATA blockMasks<>+8(SB)/8, $0x0000ffff0000ffff
DATA blockMasks<>+16(SB)/8, $0x00ff00ff00ff00ff
DATA blockMasks<>+24(SB)/8, $0x0f0f0f0f0f0f0f0f
DATA blockMasks<>+32(SB)/8, $0x3333333333333333
DATA blockMasks<>+40(SB)/8, $0x5555555555555555
GLOBL blockMasks<>(SB), RODATA|NOPTR, $48

#define MASKS(at, a, b, c) \
	VPBROADCASTQ blockMasks<>+at(SB), a; VPBROADCASTQ blockMasks<>+(at+8)(SB), b; VPBROADCASTQ blockMasks<>+(at+16)(SB), c

// func transposeAVX512(p *Plane)
TEXT ·transposeAVX512(SB), NOSPLIT, $0-8
	MASKS(0, Z10, Z11, Z12)
	MOVQ p+0(FP), SI
	MOVQ $8, CX

coarse:
	LOAD8(VMOVDQU64, 512, Z0, Z1, Z2, Z3, Z4, Z5, Z6, Z7)
	STAGES(SWAP512, 32, 16, 8, Z10, Z11, Z12, Z0, Z1, Z2, Z3, Z4, Z5, Z6, Z7)
	STORE8(VMOVDQU64, 512, Z0, Z1, Z2, Z3, Z4, Z5, Z6, Z7)
	ADDQ $64, SI
	DECQ CX
	JNZ  coarse
	MASKS(24, Z10, Z11, Z12)
	MOVQ p+0(FP), SI
	MOVQ $8, CX

fine:
	LOAD8(VMOVDQU64, 64, Z0, Z1, Z2, Z3, Z4, Z5, Z6, Z7)
	STAGES(SWAP512, 4, 2, 1, Z10, Z11, Z12, Z0, Z1, Z2, Z3, Z4, Z5, Z6, Z7)
	STORE8(VMOVDQU64, 64, Z0, Z1, Z2, Z3, Z4, Z5, Z6, Z7)
	ADDQ $512, SI
	DECQ CX
	JNZ  fine
	VZEROUPPER
	RET

// func transposeAVX2(p *Plane)
TEXT ·transposeAVX2(SB), NOSPLIT, $0-8
	MASKS(0, Y10, Y11, Y12)
	MOVQ p+0(FP), SI
	MOVQ $16, CX

coarse:
	LOAD8(VMOVDQU, 512, Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7)
	STAGES(SWAP256, 32, 16, 8, Y10, Y11, Y12, Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7)
	STORE8(VMOVDQU, 512, Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7)
	ADDQ $32, SI
	DECQ CX
	JNZ  coarse
	MASKS(24, Y10, Y11, Y12)
	MOVQ p+0(FP), SI
	MOVQ $8, CX

fine:
	LOAD8(VMOVDQU, 64, Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7)
	STAGES(SWAP256, 4, 2, 1, Y10, Y11, Y12, Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7)
	STORE8(VMOVDQU, 64, Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7)
	ADDQ  $32, SI
	LOAD8(VMOVDQU, 64, Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7)
	STAGES(SWAP256, 4, 2, 1, Y10, Y11, Y12, Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7)
	STORE8(VMOVDQU, 64, Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7)
	ADDQ  $480, SI
	DECQ  CX
	JNZ   fine
	VZEROUPPER
	RET

// NEXT_COLUMN takes the lowest bit of AX and leaves its column's offset in DX.
// A sieve takes eight bits between tests, so that its branches are predictable.
#define NEXT_COLUMN TZCNTQ AX, DX; BLSRQ AX, AX; SHLQ $6, DX
#define AND256 NEXT_COLUMN; VPAND (R12)(DX*1), Y0, Y0; VPAND 32(R12)(DX*1), Y1, Y1

// func sieveAVX2(planes []Plane, sigs []uint64, which []uint32, masks []Column) int
TEXT ·sieveAVX2(SB), NOSPLIT, $0-104
	MOVQ planes_base+0(FP), R8
	MOVQ planes_len+8(FP), R9
	MOVQ sigs_base+24(FP), SI
	MOVQ which_base+48(FP), R10
	MOVQ masks_base+72(FP), DI
	XORQ BX, BX                 // signatures done
	XORQ R11, R11               // results
	JMP  more

signature:
	VMOVDQU ALL_ROWS(R8), Y0
	VMOVDQU (ALL_ROWS+32)(R8), Y1
	MOVQ    R8, R12
	XORQ    CX, CX

word:
	MOVQ  (SI)(CX*8), AX
	TESTQ AX, AX
	JZ    nextWord

round:
	AND256; AND256; AND256; AND256; AND256; AND256; AND256; AND256
	VPOR   Y0, Y1, Y2
	VPTEST Y2, Y2
	JZ     next
	TESTQ  AX, AX
	JNZ    round

nextWord:
	ADDQ    $PLANE_SIZE, R12
	INCQ    CX
	CMPQ    CX, R9
	JB      word
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)
	MOVL    BX, (R10)(R11*4)
	ADDQ    $64, DI
	INCQ    R11

next:
	LEAQ (SI)(R9*8), SI
	INCQ BX

more:
	CMPQ BX, which_len+56(FP)
	JB   signature
	MOVQ R11, ret+96(FP)
	VZEROUPPER
	RET

// func descendAVX2(stack, columns []Column, path []uint32) int
TEXT ·descendAVX2(SB), NOSPLIT, $0-80
	MOVQ    stack_base+0(FP), DI
	MOVQ    columns_base+24(FP), R8
	MOVQ    path_base+48(FP), SI
	MOVQ    path_len+56(FP), CX
	VMOVDQU (DI), Y0
	VMOVDQU 32(DI), Y1
	XORQ    AX, AX
	JMP     more

step:
	MOVL    (SI)(AX*4), DX
	SHLQ    $6, DX
	ADDQ    $64, DI
	VPAND   (R8)(DX*1), Y0, Y0
	VPAND   32(R8)(DX*1), Y1, Y1
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)
	VPOR    Y0, Y1, Y2
	VPTEST  Y2, Y2
	JZ      done
	INCQ    AX

more:
	CMPQ AX, CX
	JB   step

done:
	MOVQ AX, ret+72(FP)
	VZEROUPPER
	RET

// DIGIT sets a digit of the counters to the opposite of the next bit of the slack in DX.
#define DIGIT(digit) \
	MOVQ DX, AX; SHRQ $1, DX; ANDQ $1, AX; DECQ AX; VMOVQ AX, X10; VPBROADCASTQ X10, digit

// CARRY adds the carry in Y10 to two digits, and leaves there what they carry on.
#define CARRY(low, high) \
	VPAND Y10, low, Y11; VPXOR Y10, low, low; VPAND Y11, high, Y10; VPXOR Y11, high, high

// MISS adds the rows that half a column lacks to their counters, and drops those that overflow.
#define MISS(column, rows, a, b, c, d) \
	VPXOR column, Y12, Y10; CARRY(a, b); CARRY(c, d); VPANDN rows, Y10, rows

// func tolerateAVX2(alive *Column, columns []Column, path []uint32, slack int) bool
TEXT ·tolerateAVX2(SB), NOSPLIT, $0-65
	MOVQ     alive+0(FP), DI
	MOVQ     columns_base+8(FP), R8
	MOVQ     path_base+32(FP), SI
	MOVQ     path_len+40(FP), CX
	MOVQ     slack+56(FP), DX
	VMOVDQU  (DI), Y0
	VMOVDQU  32(DI), Y1
	VPCMPEQD Y12, Y12, Y12
	DIGIT(Y2)
	VMOVDQA  Y2, Y3
	DIGIT(Y4)
	VMOVDQA  Y4, Y5
	DIGIT(Y6)
	VMOVDQA  Y6, Y7
	DIGIT(Y8)
	VMOVDQA  Y8, Y9
	XORQ     AX, AX
	JMP      more

step:
	MOVL (SI)(AX*4), DX
	SHLQ $6, DX
	ADDQ R8, DX
	MISS((DX), Y0, Y2, Y4, Y6, Y8)
	MISS(32(DX), Y1, Y3, Y5, Y7, Y9)
	INCQ AX

more:
	VPOR   Y0, Y1, Y10
	VPTEST Y10, Y10
	JZ     done
	CMPQ   AX, CX
	JB     step

done:
	VPTEST  Y10, Y10
	SETNE   ret+64(FP)
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)
	VZEROUPPER
	RET

// func tolerateHalfAVX2(alive *Column, columns []Column, path []uint32, slack, offset int) bool
TEXT ·tolerateHalfAVX2(SB), NOSPLIT, $0-73
	MOVQ     alive+0(FP), DI
	MOVQ     columns_base+8(FP), R8
	MOVQ     path_base+32(FP), SI
	MOVQ     path_len+40(FP), CX
	MOVQ     slack+56(FP), DX
	ADDQ     offset+64(FP), DI
	ADDQ     offset+64(FP), R8
	VMOVDQU  (DI), Y0
	VPCMPEQD Y12, Y12, Y12
	DIGIT(Y1)
	DIGIT(Y2)
	DIGIT(Y3)
	DIGIT(Y4)
	DIGIT(Y5)
	DIGIT(Y6)
	DIGIT(Y7)
	DIGIT(Y8)
	DIGIT(Y9)
	DIGIT(Y13)
	XORQ     AX, AX
	JMP      more

step:
	MOVL   (SI)(AX*4), DX
	SHLQ   $6, DX
	VPXOR  (R8)(DX*1), Y12, Y10
	CARRY(Y1, Y2)
	CARRY(Y3, Y4)
	CARRY(Y5, Y6)
	CARRY(Y7, Y8)
	CARRY(Y9, Y13)
	VPANDN Y0, Y10, Y0
	INCQ   AX

more:
	VPTEST Y0, Y0
	JZ     done
	CMPQ   AX, CX
	JB     step

done:
	VPTEST  Y0, Y0
	SETNE   ret+72(FP)
	VMOVDQU Y0, (DI)
	VZEROUPPER
	RET

// EXPAND16 appends the rows of the i-th quarter of the mask word at BX.
#define EXPAND16(i) \
	MOVWLZX (2*i)(BX), DX; KMOVW DX, K1; VMOVDQU32.Z (64*i)(SI), K1, Z0; VPCOMPRESSD Z0, K1, Z0; \
	VMOVDQU32 Z0, (DI)(AX*4); POPCNTL DX, DX; ADDQ DX, AX

// func expandAVX512(buf *RowBuffer, mask *Column, rows []uint32) int
TEXT ·expandAVX512(SB), NOSPLIT, $0-48
	MOVQ      buf+0(FP), DI
	MOVQ      mask+8(FP), R8
	MOVQ      rows_base+16(FP), R9
	VMOVDQU64 (R8), Z0
	VPTESTMQ  Z0, Z0, K1
	KMOVB     K1, CX               // the mask's words that are not zero
	XORQ      AX, AX
	TESTL     CX, CX
	JZ        done

word:
	TZCNTL CX, SI
	LEAQ   (R8)(SI*8), BX
	SHLQ   $8, SI
	ADDQ   R9, SI
	EXPAND16(0); EXPAND16(1); EXPAND16(2); EXPAND16(3)
	BLSRL  CX, CX
	JNZ    word

done:
	MOVQ AX, ret+40(FP)
	VZEROUPPER
	RET

// func expandAVX2(buf *RowBuffer, mask *Column, rows []uint32, lanes *[256][8]byte) int
TEXT ·expandAVX2(SB), NOSPLIT, $0-56
	MOVQ buf+0(FP), DI
	MOVQ mask+8(FP), BX
	MOVQ rows_base+16(FP), SI
	MOVQ lanes+40(FP), R8
	XORQ AX, AX
	XORQ CX, CX

eight:
	MOVBQZX   (BX)(CX*1), DX
	VPMOVZXBD (R8)(DX*8), Y0
	VPERMD    (SI), Y0, Y0
	VMOVDQU   Y0, (DI)(AX*4)
	POPCNTQ   DX, DX
	ADDQ      DX, AX
	ADDQ      $32, SI
	INCQ      CX
	CMPQ      CX, $64
	JB        eight

	MOVQ AX, ret+48(FP)
	VZEROUPPER
	RET
