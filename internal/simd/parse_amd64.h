// The scalar steps that the AVX-512 and AVX2 kernels for text share. AX is scratch.

// KEEP_TEXT clears the bits of reg that lie past the text, of which CX bytes are left.
#define KEEP_TEXT(reg) \
	MOVQ    $64, AX; \
	CMPQ    CX, AX; \
	CMOVQLT CX, AX; \
	BZHIQ   AX, reg, reg

// NEXT_WORDS starts another round of wordEdges, if text is left and the R8 edges leave room.
#define NEXT_WORDS \
	ADDQ $64, R10; \
	CMPQ R8, $const_edgeLimit; \
	JGT  done; \
	SUBQ $64, CX; \
	JGE  round

// The rest are steps of parseLines. It keeps the count of numbers in R8, that of lines in R9, the
// bytes taken in R10, and ends in R11.

// START_ROUND ends the loop if the text or the room for lines is used up. It leaves in CX a bit for
// each of the next 64 bytes that belongs to the text.
#define START_ROUND \
	LEAQ    64(R9), AX; \
	CMPQ    AX, ends_len+56(FP); \
	JGT     done; \
	MOVQ    text_len+8(FP), CX; \
	SUBQ    R10, CX; \
	JLE     done; \
	MOVQ    $64, AX; \
	CMPQ    CX, AX; \
	CMOVQGT AX, CX; \
	MOVQ    $-1, AX; \
	BZHIQ   CX, AX, CX

// CUT_ROUND ends the round at its last separator, so that no number is cut. Given the digits in BX,
// it leaves all else in R12, and the length in R14.
#define CUT_ROUND \
	ANDNQ  CX, BX, R12; \
	LZCNTQ R12, AX; \
	JCS    done; \
	MOVQ   $64, R14; \
	SUBQ   AX, R14; \
	BZHIQ  R14, BX, BX

// FIND_NUMBERS leaves where numbers start in R13, where they have ended in R12, and the bytes
// that follow a digit in DX.
#define FIND_NUMBERS \
	LEAQ  (BX)(BX*1), DX; \
	ANDNQ BX, DX, R13; \
	ANDQ  DX, R12

// MARK_LEADING_ZEROS adds them to CX, given all zeros in AX.
#define MARK_LEADING_ZEROS \
	ANDQ R13, AX; \
	ADDQ AX, AX; \
	ANDQ BX, AX; \
	ORQ  AX, CX

// MARK_NINTH_DIGITS adds them to CX. It overwrites BX and DX.
#define MARK_NINTH_DIGITS \
	ANDQ BX, DX; \
	MOVQ DX, AX; \
	SHLQ $2, AX; \
	ANDQ AX, DX; \
	MOVQ DX, AX; \
	SHLQ $4, AX; \
	ANDQ AX, DX; \
	SHLQ $8, BX; \
	ANDQ BX, DX; \
	ORQ  DX, CX

// END_LINE records the line that ends at the lowest bit of BX, and clears that bit.
#define END_LINE \
	BLSMSKQ BX, AX; \
	POPCNTQ AX, DX; \
	ADDQ    R10, DX; \
	MOVQ    DX, size+80(FP); \
	ANDQ    R12, AX; \
	POPCNTQ AX, AX; \
	ADDQ    R8, AX; \
	MOVL    AX, (R11)(R9*4); \
	INCQ    R9; \
	BLSRQ   BX, BX
