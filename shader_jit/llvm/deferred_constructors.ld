/* LLVM's static constructors touch hundreds of pages, which a program that compiles nothing should not pay for. They are
   kept from the loader here, and setup.cpp runs them before the first compile. */
SECTIONS {
  .llvm_constructors (TYPE = SHT_INIT_ARRAY) : {
    HIDDEN(tuffLlvmConstructors = .);
    KEEP(*libLLVM*.a:*(.init_array))
    HIDDEN(tuffLlvmConstructorsEnd = .);
  }
} INSERT BEFORE .init_array;
