//go:build !purego

#include "textflag.h"

// The vector versions of the kernels in lists.go and sort.go.

// LANES sets the mask k to the first min(n, 16) lanes. It overwrites DX and R13.
#define LANES(n, k) \
	MOVQ $16, DX; CMPQ n, DX; CMOVQLT n, DX; MOVL $-1, R13; BZHIL DX, R13, DX; KMOVW DX, k

// Each element of s is compared with a whole block of r. The block moves on
// when its last element is too small.
//
// func subsetAVX512(s, r []uint32) bool
TEXT ·subsetAVX512(SB), NOSPLIT, $0-49
	MOVQ s_base+0(FP), SI
	MOVQ s_len+8(FP), CX
	MOVQ r_base+24(FP), DI
	MOVQ r_len+32(FP), BX
	MOVB $0, ret+48(FP)

full:
	CMPQ BX, $16
	JLE  last

	MOVL         (SI), AX
	VPBROADCASTD (SI), Z1
	CMPL         AX, 60(DI)
	JHI          advance
	VPCMPEQD     (DI), Z1, K1
	KORTESTW     K1, K1
	JZ           done
	ADDQ         $4, SI
	DECQ         CX
	JNZ          full
	JMP          yes

advance:
	ADDQ $64, DI
	SUBQ $16, BX
	JMP  full

last:
	LANES(BX, K2)
	VMOVDQU32.Z (DI), K2, Z0

rest:
	VPCMPEQD.BCST (SI), Z0, K2, K1
	KORTESTW      K1, K1
	JZ            done
	ADDQ          $4, SI
	DECQ          CX
	JNZ           rest

yes:
	MOVB $1, ret+48(FP)

done:
	VZEROUPPER
	RET

// As above, for r of at least eight elements. The last block overlaps the one before.
//
// func subsetAVX2(s, r []uint32) bool
TEXT ·subsetAVX2(SB), NOSPLIT, $0-49
	MOVQ s_base+0(FP), SI
	MOVQ s_len+8(FP), CX
	MOVQ r_base+24(FP), DI
	MOVQ r_len+32(FP), BX
	LEAQ -32(DI)(BX*4), BX // the last block
	MOVB $0, ret+48(FP)

element:
	MOVL (SI), AX

block:
	CMPL    AX, 28(DI)
	JLS     compare
	CMPQ    DI, BX
	JEQ     done
	ADDQ    $32, DI
	CMPQ    DI, BX
	CMOVQHI BX, DI
	JMP     block

compare:
	VPBROADCASTD (SI), Y1
	VPCMPEQD     (DI), Y1, Y1
	VPTEST       Y1, Y1
	JZ           done
	ADDQ         $4, SI
	DECQ         CX
	JNZ          element
	MOVB         $1, ret+48(FP)

done:
	VZEROUPPER
	RET

// firstLanes, read from 4*n bytes before its middle, is a mask of n lanes.
DATA firstLanes<>+0(SB)/8, $-1
DATA firstLanes<>+8(SB)/8, $-1
DATA firstLanes<>+16(SB)/8, $-1
DATA firstLanes<>+24(SB)/8, $-1
GLOBL firstLanes<>(SB), RODATA|NOPTR, $64

// As above, for r of fewer elements. Each of s marks the lanes that it equals, and all must have one.
//
// func subsetShortAVX2(s, r []uint32) bool
TEXT ·subsetShortAVX2(SB), NOSPLIT, $0-49
	MOVQ       s_base+0(FP), SI
	MOVQ       s_len+8(FP), CX
	MOVQ       r_base+24(FP), DI
	MOVQ       r_len+32(FP), BX
	LEAQ       firstLanes<>+32(SB), AX
	NEGQ       BX
	VMOVDQU    (AX)(BX*4), Y2
	VPMASKMOVD (DI), Y2, Y0
	VPXOR      Y3, Y3, Y3
	MOVQ       CX, DX

element:
	VPBROADCASTD -4(SI)(DX*4), Y1
	VPCMPEQD     Y0, Y1, Y1
	VPOR         Y1, Y3, Y3
	DECQ         DX
	JNZ          element
	VPAND        Y2, Y3, Y3
	VMOVMSKPS    Y3, AX
	POPCNTL      AX, AX
	CMPQ         AX, CX
	SETEQ        ret+48(FP)
	VZEROUPPER
	RET

DATA halves<>+0(SB)/8, $0x0000000f00000010
DATA halves<>+8(SB)/8, $0x0000000700000008
DATA halves<>+16(SB)/8, $0x0000000300000004
DATA halves<>+24(SB)/8, $0x0000000100000002
DATA halves<>+32(SB)/8, $0x0000000000000001
GLOBL halves<>(SB), RODATA|NOPTR, $40

// HALVE is one step of sixteen binary searches, for Z0 in Z1 and Z2. Z3 has their places.
#define HALVE(i) \
	VPORD.BCST halves<>+(8*i+4)(SB), Z3, Z4; VPERMI2D Z2, Z1, Z4; VPCMPUD $1, Z0, Z4, K1; \
	VPORD.BCST halves<>+(8*i)(SB), Z3, K1, Z3

// Sixteen elements of s are sought in 32 of r at once. The block that ends lower
// moves on, without a branch that could be mispredicted.
//
// func subsetByBlocksAVX512(s, r []uint32) bool
TEXT ·subsetByBlocksAVX512(SB), NOSPLIT, $0-49
	MOVQ s_base+0(FP), SI
	MOVQ s_len+8(FP), CX
	MOVQ r_base+24(FP), DI
	MOVQ r_len+32(FP), BX
	XORL R8, R8                // elements below this were found in earlier blocks of r
	MOVL $-1, R13
	MOVB $0, ret+48(FP)

block:
	MOVQ    $16, R9
	CMPQ    CX, R9
	CMOVQLT CX, R9
	MOVQ    $32, R10
	CMPQ    BX, R10
	CMOVQLT BX, R10
	MOVL    -4(SI)(R9*4), R11  // the last elements of the two blocks
	MOVL    -4(DI)(R10*4), R12

	BZHIL        R9, R13, AX
	KMOVW        AX, K2
	VMOVDQU32.Z  (SI), K2, Z0
	VPBROADCASTD R8, Z3
	VPBROADCASTD R12, Z1
	VPCMPUD      $5, Z3, Z0, K2, K2
	VPCMPUD      $2, Z1, Z0, K2, K2 // the elements that this block of r must have
	BZHIL        R10, R13, AX
	KMOVD        AX, K3
	KSHIFTRD     $16, K3, K4
	VMOVDQA32    Z1, Z2
	VMOVDQU32    (DI), K3, Z1
	VMOVDQU32    64(DI), K4, Z2
	VPXORD       Z3, Z3, Z3
	HALVE(0); HALVE(1); HALVE(2); HALVE(3); HALVE(4)
	VPERMI2D     Z2, Z1, Z3
	VPCMPUD      $4, Z0, Z3, K2, K1
	KORTESTW     K1, K1
	JNZ          done

	CMPL    R12, R11
	LEAL    1(R12), R12
	CMOVLCS R12, R8
	SBBQ    AX, AX             // -1 if r moves on, 0 if s does
	ANDNQ   R9, AX, R9
	ANDQ    AX, R10
	LEAQ    (SI)(R9*4), SI
	LEAQ    (DI)(R10*4), DI
	SUBQ    R10, BX
	JZ      done
	SUBQ    R9, CX
	JNZ     block
	MOVB    $1, ret+48(FP)

done:
	VZEROUPPER
	RET

// func selectAVX512(dst, src, bitmap []uint32) int
TEXT ·selectAVX512(SB), NOSPLIT, $0-80
	MOVQ         dst_base+0(FP), DI
	MOVQ         src_base+24(FP), SI
	MOVQ         src_len+32(FP), CX
	MOVQ         bitmap_base+48(FP), R8
	MOVQ         bitmap_len+56(FP), AX
	DECQ         AX
	VPBROADCASTD AX, Z4
	MOVL         $1, AX
	VPBROADCASTD AX, Z5
	XORQ         AX, AX

block:
	LANES(CX, K2)
	PREFETCHT0  2048(SI)
	VMOVDQU32.Z (SI), K2, Z0
	VPSRLD      $5, Z0, Z1
	VPANDD      Z4, Z1, Z1
	KMOVW       K2, K1
	VPXORD      Z2, Z2, Z2
	VPGATHERDD  (R8)(Z1*4), K1, Z2
	VPRORVD     Z0, Z2, Z2
	VPTESTMD    Z5, Z2, K1
	VPCOMPRESSD Z0, K1, Z0
	VMOVDQU32   Z0, (DI)(AX*4)
	KMOVW       K1, DX
	POPCNTL     DX, DX
	ADDQ        DX, AX
	ADDQ        $64, SI
	SUBQ        $16, CX
	JGT         block
	MOVQ        AX, ret+72(FP)
	VZEROUPPER
	RET

// SCAN_PROBE loads probe BX into R10 (From) and R11 (To), and prefetches the
// signatures of a later one.
#define SCAN_PROBE \
	LEAQ 16(BX), DX; CMPQ DX, CX; CMOVQCC BX, DX; SHLQ $4, DX; MOVL 8(R9)(DX*1), DX; \
	PREFETCHT0 (R8)(DX*8); PREFETCHT0 56(R8)(DX*8); \
	MOVL 8(SI), R10; MOVL 12(SI), R11

// SCAN_MATCH stores the mask in DX as a Match, and keeps it unless it is zero.
#define SCAN_MATCH \
	LEAQ (AX)(AX*2), R12; MOVL BX, (DI)(R12*4); MOVL R10, 4(DI)(R12*4); MOVL DX, 8(DI)(R12*4); \
	NEGL DX; ADCQ $0, AX

// func scanAVX512(out []Match, probes []Probe, sigs []uint64) int
TEXT ·scanAVX512(SB), NOSPLIT, $0-80
	MOVQ out_base+0(FP), DI
	MOVQ probes_base+24(FP), SI
	MOVQ probes_len+32(FP), CX
	MOVQ sigs_base+48(FP), R8
	MOVQ SI, R9
	XORQ AX, AX
	XORQ BX, BX
	JMP  more

probe:
	SCAN_PROBE
	VPBROADCASTQ (SI), Z0
	SUBQ         R10, R11

block:
	LANES(R11, K2)
	VPANDNQ.Z (R8)(R10*8), Z0, K2, Z1
	VPTESTNMQ Z1, Z1, K2, K1
	KMOVB     K1, DX
	SCAN_MATCH
	ADDQ      $8, R10
	SUBQ      $8, R11
	JGT       block
	ADDQ      $16, SI
	INCQ      BX

more:
	CMPQ BX, CX
	JB   probe
	MOVQ AX, ret+72(FP)
	VZEROUPPER
	RET

DATA laneNumbers<>+0(SB)/8, $0
DATA laneNumbers<>+8(SB)/8, $1
DATA laneNumbers<>+16(SB)/8, $2
DATA laneNumbers<>+24(SB)/8, $3
DATA laneNumbers<>+32(SB)/8, $4
DATA laneNumbers<>+40(SB)/8, $5
DATA laneNumbers<>+48(SB)/8, $6
DATA laneNumbers<>+56(SB)/8, $7
GLOBL laneNumbers<>(SB), RODATA|NOPTR, $64

// SCAN4 leaves in reg the matches among the four signatures at byte offset at.
#define SCAN4(at, reg) \
	VPCMPGTQ laneNumbers<>+at(SB), Y3, Y2; VPMASKMOVQ at(R8)(R10*8), Y2, Y1; VPANDN Y1, Y0, Y1; \
	VPCMPEQQ Y4, Y1, Y1; VPAND Y2, Y1, Y1; VMOVMSKPD Y1, reg

// func scanAVX2(out []Match, probes []Probe, sigs []uint64) int
TEXT ·scanAVX2(SB), NOSPLIT, $0-80
	MOVQ  out_base+0(FP), DI
	MOVQ  probes_base+24(FP), SI
	MOVQ  probes_len+32(FP), CX
	MOVQ  sigs_base+48(FP), R8
	MOVQ  SI, R9
	VPXOR Y4, Y4, Y4
	XORQ  AX, AX
	XORQ  BX, BX
	JMP   more

probe:
	SCAN_PROBE
	VPBROADCASTQ (SI), Y0
	SUBQ         R10, R11

block:
	VMOVQ        R11, X3
	VPBROADCASTQ X3, Y3
	SCAN4(0, DX)
	SCAN4(32, R13)
	SHLL         $4, R13
	ORL          R13, DX
	JNZ          match

next:
	ADDQ $8, R10
	SUBQ $8, R11
	JGT  block
	ADDQ $16, SI
	INCQ BX

more:
	CMPQ BX, CX
	JB   probe
	MOVQ AX, ret+72(FP)
	VZEROUPPER
	RET

match:
	SCAN_MATCH
	JMP next

// Two vectors of elements at a time count how many elements are smaller.
//
// func rankAVX512(ranks, row []uint32)
TEXT ·rankAVX512(SB), NOSPLIT, $0-48
	MOVQ       ranks_base+0(FP), DI
	MOVQ       row_base+24(FP), SI
	MOVQ       row_len+32(FP), CX
	MOVQ       SI, R8
	MOVQ       CX, BX
	VPTERNLOGD $0xff, Z5, Z5, Z5

block:
	LANES(BX, K2)
	VMOVDQU32.Z (SI), K2, Z0
	XORQ        AX, AX
	SUBQ        $16, BX
	CMOVQLT     AX, BX
	LANES(BX, K2)
	VMOVDQU32.Z 64(SI), K2, Z1
	VPXORD      Z2, Z2, Z2
	VPXORD      Z3, Z3, Z3

other:
	VPBROADCASTD (R8)(AX*4), Z4
	VPCMPUD      $1, Z0, Z4, K1
	VPCMPUD      $1, Z1, Z4, K2
	VPSUBD       Z5, Z2, K1, Z2
	VPSUBD       Z5, Z3, K2, Z3
	INCQ         AX
	CMPQ         AX, CX
	JB           other
	VMOVDQU32    Z2, (DI)
	VMOVDQU32    Z3, 64(DI)
	ADDQ         $128, SI
	ADDQ         $128, DI
	SUBQ         $16, BX
	JGT          block
	VZEROUPPER
	RET

// func ascendingAVX512(row []uint32) bool
TEXT ·ascendingAVX512(SB), NOSPLIT, $0-25
	MOVQ row_base+0(FP), SI
	MOVQ row_len+8(FP), CX
	DECQ CX
	MOVB $0, ret+24(FP)

block:
	LANES(CX, K2)
	VMOVDQU32.Z 4(SI), K2, Z0
	VPCMPUD     $2, (SI), Z0, K2, K1
	KORTESTW    K1, K1
	JNZ         done
	ADDQ        $64, SI
	SUBQ        $16, CX
	JGT         block
	MOVB        $1, ret+24(FP)

done:
	VZEROUPPER
	RET

// For a row of more than eight elements. The last block overlaps the one before.
//
// func ascendingAVX2(row []uint32) bool
TEXT ·ascendingAVX2(SB), NOSPLIT, $0-25
	MOVQ row_base+0(FP), SI
	MOVQ row_len+8(FP), CX
	LEAQ -36(SI)(CX*4), BX // the last block
	MOVB $0, ret+24(FP)

block:
	CMPQ     SI, BX
	CMOVQHI  BX, SI
	VMOVDQU  (SI), Y0
	VPMAXUD  4(SI), Y0, Y1
	VPCMPEQD Y0, Y1, Y1    // the elements that the next does not exceed
	VPTEST   Y1, Y1
	JNZ      done
	CMPQ     SI, BX
	LEAQ     32(SI), SI
	JNE      block
	MOVB     $1, ret+24(FP)

done:
	VZEROUPPER
	RET

// IS_HELD leaves in DX a bit for each element of Y0 that the bitmap holds.
#define IS_HELD \
	VPSRLD     $5, Y0, Y1;         \
	VPAND      Y4, Y1, Y1;         \
	VPCMPEQD   Y3, Y3, Y3;         \
	VPXOR      Y2, Y2, Y2;         \
	VPGATHERDD Y3, (R8)(Y1*4), Y2; \
	VPANDN     Y5, Y0, Y1;         \
	VPSLLVD    Y1, Y2, Y2;         \
	VMOVMSKPS  Y2, DX

// KEEP appends the lanes of Y0 that DX has a bit for. A table moves them to the front.
#define KEEP \
	VPMOVZXBD (R9)(DX*8), Y1; VPERMD Y0, Y1, Y0; VMOVDQU Y0, (DI)(AX*4); POPCNTL DX, DX; ADDQ DX, AX

// Src has at least eight elements. Up to 64 are looked up before any is stored. The last
// vector overlaps the one before.
//
// func selectAVX2(dst, src, bitmap []uint32, keptLanes *[256][8]byte) int
TEXT ·selectAVX2(SB), NOSPLIT, $0-88
	MOVQ         dst_base+0(FP), DI
	MOVQ         src_base+24(FP), SI
	MOVQ         src_len+32(FP), R13
	MOVQ         bitmap_base+48(FP), R8
	MOVQ         bitmap_len+56(FP), AX
	MOVQ         keptLanes+72(FP), R9
	DECQ         AX
	VMOVQ        AX, X4
	VPBROADCASTD X4, Y4
	VPCMPEQD     Y5, Y5, Y5
	VPSRLD       $27, Y5, Y5          // 31
	XORQ         AX, AX

	VMOVDQU -32(SI)(R13*4), Y0
	VMOVDQA Y0, Y6
	IS_HELD
	DECQ    R13
	MOVQ    R13, CX
	NOTQ    CX
	ANDQ    $7, CX                    // the lanes that overlap
	SHRXL   CX, DX, DX
	SHLXL   CX, DX, R12               // what is kept of the last vector
	ANDQ    $~7, R13                  // the elements before it
	JZ      last

run:
	MOVQ    $64, R11
	CMPQ    R13, R11
	CMOVQLT R13, R11
	XORQ    BX, BX                    // a bit for each element of the run
	XORQ    CX, CX

look:
	PREFETCHT0 2048(SI)(CX*4)
	VMOVDQU    (SI)(CX*4), Y0
	IS_HELD
	SHLXQ      CX, DX, DX
	ORQ        DX, BX
	ADDQ       $8, CX
	CMPQ       CX, R11
	JB         look

store:
	VMOVDQU (SI), Y0
	MOVBLZX BL, DX
	KEEP
	SHRQ    $8, BX
	ADDQ    $32, SI
	SUBQ    $8, CX
	JNZ     store
	SUBQ    R11, R13
	JNZ     run

last:
	VMOVDQA Y6, Y0
	MOVL    R12, DX
	KEEP
	MOVQ    AX, ret+80(FP)
	VZEROUPPER
	RET

// The row has at least eight elements. The last vector may overlap the one before.
//
// func rankAVX2(ranks, row []uint32)
TEXT ·rankAVX2(SB), NOSPLIT, $0-48
	MOVQ     ranks_base+0(FP), DI
	MOVQ     row_base+24(FP), SI
	MOVQ     row_len+32(FP), CX
	LEAQ     -8(CX), R8
	VPCMPEQD Y5, Y5, Y5
	VPSLLD   $31, Y5, Y5              // makes a comparison of signed numbers one of unsigned ones
	XORQ     AX, AX

vector:
	CMPQ    AX, R8
	CMOVQHI R8, AX
	VPXOR   (SI)(AX*4), Y5, Y0
	VPXOR   Y1, Y1, Y1
	MOVQ    CX, BX

other:
	VPBROADCASTD -4(SI)(BX*4), Y2
	VPXOR        Y5, Y2, Y2
	VPCMPGTD     Y2, Y0, Y2
	VPSUBD       Y2, Y1, Y1
	DECQ         BX
	JNZ          other
	VMOVDQU      Y1, (DI)(AX*4)
	ADDQ         $8, AX
	CMPQ         AX, CX
	JB           vector
	VZEROUPPER
	RET
