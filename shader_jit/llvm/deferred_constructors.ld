/* LLVM's static constructors touch hundreds of pages, which a program that only looks for devices should not pay for.
   They are kept from the loader here, and setup.cpp runs them before the first compile. The few that loading cached code
   may need are left to the loader. */
SECTIONS {
  .llvm_constructors : {
    HIDDEN(tuffLlvmConstructors = .);
    KEEP(*libLLVM*.a:*(EXCLUDE_FILE(*libLLVMSupport.a:* *libLLVMOrc*.a:* *libLLVMJITLink.a:* *libLLVMObject.a:*
                                    *libLLVMBinaryFormat.a:* *libLLVMTargetParser.a:*) .init_array))
    HIDDEN(tuffLlvmConstructorsEnd = .);
  }
} INSERT BEFORE .init_array;
