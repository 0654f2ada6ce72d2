/* LLVM's static constructors touch hundreds of pages, which a program that only looks for devices should not pay for.
   They are kept from the loader here, and setup.cpp runs them. */
SECTIONS {
  .llvm_constructors : {
    HIDDEN(tuffLlvmConstructors = .);
    KEEP(*libLLVM*.a:*(SORT_BY_INIT_PRIORITY(.init_array.*)))
    KEEP(*libLLVM*.a:*(.init_array))
    HIDDEN(tuffLlvmConstructorsEnd = .);
  }
} INSERT BEFORE .init_array;
