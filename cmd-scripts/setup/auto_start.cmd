-- The device starts its link as soon as it hears the partner.
UUT_CTRL AUTO_START ON
