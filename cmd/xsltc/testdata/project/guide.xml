<!DOCTYPE manual SYSTEM "manual.dtd">
<manual><title>Guide</title></manual>
